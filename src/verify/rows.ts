import { isRecord } from '../json.js';
import { pathNamesOf } from '../model/api/within.js';
import type { Resource } from '../model/service.js';

export interface Row {
  resource: Resource;
  id: string;
  /** The value of the resource's `key`, if it has one. */
  key?: string;
  parent?: Row;
  /** A caller's index, as are the keys of `roles`. */
  creator: number;
  roles: Map<number, string>;
  isDeleted?: boolean;
}

/** One pick in this many may choose a deleted row. */
const STALE_ODDS = 8;

/** A row and those above it, innermost first. */
export function ancestry(row: Row | undefined): Row[] {
  return row ? [row, ...ancestry(row.parent)] : [];
}

export function paramsOf(row: Row | undefined): Record<string, string> {
  const entries = ancestry(row)
    .toReversed()
    .flatMap(({ resource, id, key = id }) =>
      pathNamesOf(resource).map((name) => [name, key] as const),
    );
  return Object.fromEntries(entries);
}

/** A row of `resource` that has the same ancestors as `near`, for the resources that both share. */
export function pickRow(
  rows: readonly Row[],
  resource: Resource,
  pick: number,
  near?: Row,
): Row | undefined {
  const ancestors = new Map(ancestry(near).map((each) => [each.resource, each]));
  const candidates = rows.filter(
    (row) =>
      row.resource === resource &&
      ancestry(row.parent).every((above) => (ancestors.get(above.resource) ?? above) === above) &&
      (pick % STALE_ODDS === STALE_ODDS - 1 || !ancestry(row).some(({ isDeleted }) => isDeleted)),
  );
  return candidates[pick % candidates.length];
}

export function keyIn(data: unknown, { key }: Resource): string | undefined {
  return key && isRecord(data) ? String(data[key.name]) : undefined;
}
