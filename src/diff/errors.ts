import type { ErrorVariant } from '../model/effects/types.js';
import { errorsOf } from '../model/operation-errors.js';
import type { Service } from '../model/service.js';
import { aligned, finding, keyed, type Finding, type OperationPair } from './change.js';
import { memberOf, type Member } from './members.js';
import type { SchemaComparison } from './schemas.js';

/** Returns a function that compares the errors of one operation. */
export function errorComparison(
  before: Service,
  after: Service,
  schemas: SchemaComparison,
): (pair: OperationPair) => Finding[] {
  const changed = changedErrors(before, after, schemas);
  return ([old, fresh]) => {
    const was = keyed(errorsOf(old, before), ({ code }) => code);
    const is = keyed(errorsOf(fresh, after), ({ code }) => code);
    return [...aligned(was, is)].flatMap(([code, one, other]) => {
      if (!one) return [finding('error', false, `Can now fail with ${code}`)];
      const removed = other ? [] : [finding('error', false, `No longer fails with ${code}`)];
      return changed.get(code) ?? removed;
    });
  };
}

/** The changes to each error, by its old code. */
function changedErrors(
  before: Service,
  after: Service,
  schemas: SchemaComparison,
): Map<string, Finding[]> {
  const [oldVariants, newVariants] = [variantsOf(before), variantsOf(after)];
  const catalogue = keyed(after.errors, ({ code }) => code);
  const [oldPayloads, newPayloads] = [payloadsOf(oldVariants), payloadsOf(newVariants)];

  const changed = new Map<string, Finding[]>();
  for (const { code, status } of before.errors) {
    const fresh = catalogue.get(code);
    if (!fresh) continue;
    const found = schemas
      .compare(oldPayloads.get(code), newPayloads.get(code), 'output', `${code} details`)
      .map((each): Finding => ({ ...each, kind: 'error' }));
    if (status !== fresh.status) {
      found.push(
        finding('error', true, `The status of ${code} was ${status}, is now ${fresh.status}`),
      );
    }
    if (found.length > 0) changed.set(code, found);
  }
  for (const [name, old, fresh] of aligned(oldVariants, newVariants)) {
    if (!old || !fresh || old.code === fresh.code) continue;
    const message = `The code of ${name} was ${old.code}, is now ${fresh.code}`;
    changed.set(old.code, [finding('error', true, message)]);
  }
  return changed;
}

function variantsOf({ errorTypes }: Service): Map<string, ErrorVariant> {
  return new Map(
    errorTypes.flatMap(({ id, variants }) =>
      variants.map((each) => [`${id}.${each.name}`, each] as const),
    ),
  );
}

function payloadsOf(variants: Map<string, ErrorVariant>): Map<string, Member | undefined> {
  return new Map(
    [...variants.values()].map(({ code, payload }) => [code, payload && memberOf(payload, true)]),
  );
}
