import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { finding, missingFrom, routeOf } from './change.js';
import type { ApiChange, ApiDiff, Finding } from './change.js';
import { errorComparison } from './errors.js';
import { openedCells } from './opened.js';
import { compareOperation, matchOperations } from './operations.js';
import { compareDeleteRules, compareResources } from './resources.js';
import { SchemaComparison } from './schemas.js';
import { compareStandards, scopeComparison } from './standards.js';

export function apiDiff(
  { from, to }: Pick<ApiDiff, 'from' | 'to'>,
  before: Service,
  after: Service,
): ApiDiff {
  const changes = changesBetween(before, after);
  const { pairs } = matchOperations(before.operations, after.operations);
  const opened = openedCells(before, after, pairs);
  const breaking = changes.some((change) => change.breaking);
  return { from, to, breaking, changes, ...(opened.length > 0 && { opened }) };
}

/** What callers would notice, breaking changes first. A change that routes share is listed once. */
function changesBetween(before: Service, after: Service): ApiChange[] {
  const changes = new Map<string, { found: Finding; routes: Set<string> }>();
  const note = (findings: Finding[], operation?: Operation): void => {
    for (const found of findings) {
      const key = `${found.breaking} ${found.message}`;
      const change = changes.get(key) ?? { found, routes: new Set() };
      changes.set(key, change);
      if (operation) change.routes.add(routeOf(operation));
    }
  };

  const { pairs, removed, added } = matchOperations(before.operations, after.operations);
  for (const operation of removed) note([finding('route', true, 'Removed')], operation);
  for (const operation of added) note([finding('route', false, 'Added')], operation);

  const schemas = new SchemaComparison(before.schemas, after.schemas);
  const compareErrors = errorComparison(before, after, schemas);
  const compareScopes = scopeComparison(before, after);
  for (const pair of pairs) {
    note(compareOperation(pair, schemas), pair[1]);
    note(compareResources(pair, schemas), pair[1]);
    note(compareErrors(pair), pair[1]);
    note(compareScopes(pair), pair[1]);
  }
  note(compareDeleteRules(before.resources, after.resources));
  note([...compareEvents(before, after), ...compareStandards(before, after)]);

  return [...changes.values()]
    .map(({ found, routes }) => ({ ...found, routes: [...routes] }))
    .sort((one, other) => Number(other.breaking) - Number(one.breaking));
}

/** Only whether a resource has events. Their rows are compared with the resource's routes. */
function compareEvents(before: Service, after: Service): Finding[] {
  const namesOf = ({ resources }: Service): string[] =>
    resources.filter(({ events }) => events).map(({ name }) => name);
  const [old, fresh] = [namesOf(before), namesOf(after)];
  return [
    ...missingFrom(fresh, old).map((name) =>
      finding('route', true, `${name} no longer has events`),
    ),
    ...missingFrom(old, fresh).map((name) => finding('route', false, `${name} now has events`)),
  ];
}
