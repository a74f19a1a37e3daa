import { isRecord, type JsonSchema } from '../../json.js';
import type { Service } from '../../model/service.js';
import { problemOf, valueOf } from '../../model/standards/deferred-values.js';
import { deferredOf } from '../../model/standards/lookup.js';
import { secretDefaultsOf } from '../../model/standards/secret-defaults.js';
import type { Deferred } from '../../standards/deferred.js';

const BY_TYPE = { String: 'test', Int: '1', Float: '1', Bool: 'false' };

/** A value for each variable that has no default, or whose default would fetch a real secret. */
export function standInsOf(service: Service): Record<string, string> {
  const fetched = secretDefaultsOf(service);
  const needsOne = (name: string, fallback: unknown): boolean =>
    fallback === undefined || fetched.has(name);
  const standIns = new Map(
    service.settings
      .filter((setting) => needsOne(setting.variable, setting.default))
      .map(({ variable, type }) => [variable, BY_TYPE[type]]),
  );
  const values = deferredOf(service);
  for (const { name, default: fallback } of values.flatMap(({ references }) => references)) {
    if (!needsOne(name, fallback)) continue;
    const uses = values.filter(({ references }) => references.some((each) => each.name === name));
    const type = service.settings.find(({ variable }) => variable === name)?.type ?? 'String';
    const samples = uses
      .flatMap(({ schema }) => samplesOf(schema))
      .filter((text) => type === 'String' || Number.isFinite(Number(text)));
    const suits = (text: string): boolean =>
      uses.every((use) => fits(use, new Map([...standIns, [name, text]])));
    standIns.set(name, [...samples, BY_TYPE[type]].find(suits) ?? '1');
  }
  return Object.fromEntries(standIns);
}

/** Typical values come first, so that the tests do not run into a tiny limit or timeout. */
function samplesOf(schema: JsonSchema): string[] {
  const own = [schema.default, ...[schema.examples].flat(), ...(schema.enum ?? []), schema.minimum];
  const texts = own.map((value) => String(value ?? '')).filter(Boolean);
  return isRecord(schema.items) ? [...texts, ...samplesOf(schema.items)] : texts;
}

/** A value that needs another variable too is checked when that one gets its stand-in. */
function fits(deferred: Deferred, variables: ReadonlyMap<string, string>): boolean {
  const value = valueOf(deferred, variables);
  return value === undefined || !problemOf(value, deferred.schema);
}
