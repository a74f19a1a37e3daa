import { pathShape } from '../model/api/paths.js';
import { fieldOfOperator } from '../model/api/query-parameters.js';
import type { Content, Operation, Parameter, SuccessResponse } from '../model/operation.js';
import { compareAccess } from './access.js';
import { aligned, finding, keyed, routeOf } from './change.js';
import type { Direction, Finding, OperationPair } from './change.js';
import { comparePresence, memberOf, type Member } from './members.js';
import type { SchemaComparison } from './schemas.js';

/** Matches operations by route, and then by id to find those that moved. */
export function matchOperations(
  before: readonly Operation[],
  after: readonly Operation[],
): { pairs: OperationPair[]; removed: Operation[]; added: Operation[] } {
  const pairs: OperationPair[] = [];
  const [removed, added] = [new Set(before), new Set(after)];
  for (const keyOf of [wireRoute, ({ id }: Operation): string => id]) {
    for (const [, old, fresh] of aligned(keyed([...removed], keyOf), keyed([...added], keyOf))) {
      if (!old || !fresh) continue;
      pairs.push([old, fresh]);
      removed.delete(old);
      added.delete(fresh);
    }
  }
  return { pairs, removed: [...removed], added: [...added] };
}

function wireRoute({ method, path }: Operation): string {
  return `${method} ${pathShape(path)}`;
}

export function compareOperation(pair: OperationPair, schemas: SchemaComparison): Finding[] {
  const [before, after] = pair;
  const found: Finding[] = [];
  if (wireRoute(before) !== wireRoute(after)) {
    found.push(finding('route', true, `${before.id} moved from ${routeOf(before)}`));
  }
  if (before.id !== after.id) {
    found.push(finding('route', false, `The id was ${before.id}, is now ${after.id}`));
  }
  if (after.deprecated && !before.deprecated) found.push(finding('route', false, 'Deprecated'));
  return [
    ...found,
    ...compareAccess(before.access, after.access),
    ...compareParameters(pair, schemas),
    ...compareBody(pair, schemas),
    ...compareResponses(pair, schemas),
  ];
}

function compareParameters([before, after]: OperationPair, schemas: SchemaComparison): Finding[] {
  const found = [...aligned(parametersOf(before), parametersOf(after))].flatMap(
    ([, old, fresh]) => {
      const { in: where, name } = (fresh ?? old) as Parameter;
      // The change of route is reported already.
      if (where === 'path' && !(old && fresh)) return [];
      const place = `${where} parameter ${name}`;
      const [was, is] = [old, fresh].map((each) => each && memberOf(each.schema, each.required));
      const filter = after.implementation.kind === 'resource' && fieldOfOperator(name);
      if (filter) {
        // What happens to a filter, or to its type, is reported once and not for each operator.
        const isKept = [before, after].every((each) => parametersOf(each).has(`query ${filter}`));
        return isKept ? comparePresence(was, is, 'input', `Input ${place}`) : [];
      }
      const changes = schemas.compare(was, is, 'input', place);
      if (!old || !fresh || styleOf(old) === styleOf(fresh)) return changes;
      const message = `Input ${place}: the style was ${styleOf(old)}, is now ${styleOf(fresh)}`;
      return [...changes, finding('field', true, message)];
    },
  );
  if (before.closedQuery === after.closedQuery) return found;
  const message = `Undeclared query parameters are now ${after.closedQuery ? 'rejected' : 'ignored'}`;
  return [...found, finding('field', after.closedQuery, message)];
}

/** On the wire, a path parameter has only its position, and a header's name has no case. */
function parametersOf({ parameters, path }: Operation): Map<string, Parameter> {
  const inPath: string[] = path.match(/(?<=\{)[^}]+/g) ?? [];
  return keyed(parameters, ({ in: where, name }) => {
    if (where === 'path') return `path ${inPath.indexOf(name)}`;
    return `${where} ${where === 'header' ? name.toLowerCase() : name}`;
  });
}

function styleOf({ in: where, schema, ...written }: Parameter): string {
  const { style = where === 'query' || where === 'cookie' ? 'form' : 'simple' } = written;
  const { explode = style === 'form' } = written;
  const isScalar = [schema.type ?? 'object']
    .flat()
    .every((type) => type !== 'array' && type !== 'object');
  return explode && !isScalar ? `${style} with explode` : style;
}

function compareBody(
  [{ body: old }, { body: fresh }]: OperationPair,
  schemas: SchemaComparison,
): Finding[] {
  const [was, is] = [old, fresh].map((body) => body && memberOf({}, body.required));
  const found = comparePresence(was, is, 'input', 'Input body');
  if (!old || !fresh) return found;
  return [...found, ...compareContent(old.content, fresh.content, 'input', schemas)];
}

function compareResponses([before, after]: OperationPair, schemas: SchemaComparison): Finding[] {
  // If each side has one response, compare the two even if the status changed.
  const isOnly = before.responses.length === 1 && after.responses.length === 1;
  const keyOf = ({ status }: SuccessResponse): number => (isOnly ? 0 : status);
  const responses = aligned(keyed(before.responses, keyOf), keyed(after.responses, keyOf));
  return [...responses].flatMap(([status, old, fresh]) => {
    if (!old) return [finding('route', true, `Can now respond with ${status}`)];
    if (!fresh) return [finding('route', false, `No longer responds with ${status}`)];
    const moved = `The status was ${old.status}, is now ${fresh.status}`;
    return [
      ...(old.status === fresh.status ? [] : [finding('route', true, moved)]),
      ...compareContent(old.content, fresh.content, 'output', schemas),
      ...[...aligned(headersOf(old), headersOf(fresh))].flatMap(([name, was, is]) =>
        schemas.compare(was, is, 'output', `header ${name}`),
      ),
    ];
  });
}

function headersOf({ headers = {} }: SuccessResponse): Map<string, Member> {
  return new Map(
    Object.entries(headers).map(([name, { schema, required = false }]) => [
      name.toLowerCase(),
      memberOf(schema, required),
    ]),
  );
}

function compareContent(
  before: readonly Content[],
  after: readonly Content[],
  direction: Direction,
  schemas: SchemaComparison,
): Finding[] {
  const keyOf = ({ mediaType }: Content): string => mediaType.toLowerCase();
  return [...aligned(keyed(before, keyOf), keyed(after, keyOf))].flatMap(([type, old, fresh]) => {
    const [was, is] = [old, fresh].map((each) => each && memberOf(each.schema, false));
    return schemas.compare(was, is, direction, old && fresh ? 'body' : `body as ${type}`);
  });
}
