import type { Resource } from '../model/service.js';

export interface Row {
  resource: Resource;
  id: string;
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
  return Object.fromEntries(ancestry(row).map(({ resource, id }) => [resource.idParam, id]));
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
