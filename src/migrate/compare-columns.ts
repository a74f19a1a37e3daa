import type { Column } from '../model/table.js';
import { describeColumn, fillFor } from './describe.js';
import type { Scalar, StoredColumn } from './format.js';
import type { Review } from './review.js';

/** Type changes, written as `from to`, that lose no value. */
const WIDENING =
  /^(integer real|(integer|real|boolean|instant|decimal|text|caseless) (text|caseless))$/;

const GIVE_DEFAULT = 'Give it a default, or make it optional.';

export function addColumn(table: string, column: Column, review: Review): StoredColumn {
  const label = `${table}.${column.name}`;
  const fill = fillFor(column);
  review.note(`Add ${label}`);
  if (column.claim !== undefined) review.needsTenants(column.location, table);
  else if (column.references?.onDelete === 'cascade' && !column.nullable) {
    const message = `The rows that ${table} already has belong to no row of ${column.references.table}, its new parent.`;
    review.fails(column.location, message, 'Keep the parent, or use an optional reference.');
  } else if (!column.nullable && fill === undefined) {
    const message = `The new field ${label} is required, but stored rows have no value for it.`;
    review.fails(column.location, message, GIVE_DEFAULT);
  }
  return { ...describeColumn(column), fill };
}

/** `oldTarget` is the current name of the table that the column referred to, if it remains. */
export function changeColumn(
  table: string,
  before: StoredColumn,
  oldTarget: string | undefined,
  column: Column,
  review: Review,
): StoredColumn {
  const after = describeColumn(column);
  const label = `${table}.${column.name}`;
  const fill = fillFor(column);
  let needsFill = false;
  const loses = (message: string, remedy: string): void => {
    needsFill = true;
    if (!column.nullable && fill === undefined) {
      review.fails(column.location, `${message} have no value.`, `${remedy} ${GIVE_DEFAULT}`);
    } else {
      const outcome = fill === undefined ? 'become null' : 'get the default';
      review.loses(column.location, `${message} ${outcome}.`, remedy);
    }
  };

  if (before.name !== after.name) {
    review.note(`Rename ${table}.${before.name} to ${after.name}`);
    after.from = before.name;
  }
  const [was, is] = [before, after].map(typeName);
  if (was !== is) review.note(`Change ${label} from ${was} to ${is}`);
  const renamed = isList(before) === isList(after) ? renamedValues(before, column) : [];
  for (const pair of renamed) {
    const [from, to] = pair.map((value) => JSON.stringify(value));
    review.note(`Rename ${from} to ${to} in ${label}`);
  }
  if (renamed.length > 0) after.renamed = renamed;
  if (renamed.length > 0 && column.schema?.uniqueItems) after.distinct = true;
  if (after.type === 'decimal' && was !== is) {
    // The migrator rounds nothing and drops nothing here: it stops at a value that does not fit.
    const message = `${label} changes from ${was} to ${is}, which a stored value may not fit.`;
    const onlyGrows = before.type === 'integer' || Number(before.scale) < Number(after.scale);
    if (onlyGrows) review.mayFail(column.location, message);
    else review.fails(column.location, message, 'Round the values in a data migration first.');
  } else if (!widens(before, after) && renamed.length === 0) {
    if (after.holds) after.reset = true;
    const rows = after.reset ? 'all rows' : 'rows whose value does not fit';
    loses(`${label} changes from ${was} to ${is}, so ${rows} would`, 'Add a new field instead.');
  } else if (after.values) {
    const removed = storedValues(before)?.filter(
      (value) => !after.values?.includes(value) && !renamed.some(([from]) => from === value),
    );
    const listed = removed?.map((value) => JSON.stringify(value)).join(', ') ?? 'other values';
    const remedy = 'Keep allowing what may be stored, or map it with renamed_values.';
    if (listed && isList(after)) {
      review.loses(column.location, `${label} would lose its items of ${listed}.`, remedy);
    } else if (listed) {
      loses(`${label} no longer allows ${listed}, so rows that hold one would`, remedy);
    }
  }
  if (valueSet(before) !== valueSet(after)) review.note(`Change the values that ${label} allows`);

  if (String(before.searches) !== String(after.searches)) {
    review.note(`Search ${table} by ${after.searches?.join(', ')}`);
  }
  if (before.claim !== after.claim) {
    review.note(`Read the tenant of ${table} from ${after.claim}`);
    const message = `The rows of ${table} keep their values of ${before.claim}, which would now be matched with ${after.claim}.`;
    review.loses(column.location, message, 'Keep the claim, unless both have the same values.');
  }
  const target = targetOf(after);
  if (target !== oldTarget || before.references?.onDelete !== after.references?.onDelete) {
    review.note(target ? `Make ${label} refer to ${target}` : `Drop the reference of ${label}`);
  }
  if (after.links && target !== oldTarget && !after.reset) {
    const message = `${label} now refers to ${target}, and stored lists may hold other values.`;
    review.fails(column.location, message, 'Add a new field for the references.');
  } else if (after.references && target !== oldTarget) {
    const message = `${label} now refers to ${target}, so rows that hold another value would`;
    const remedy = 'Add a new, optional field for the reference.';
    if (column.nullable) review.loses(column.location, `${message} become null.`, remedy);
    else review.fails(column.location, `${message} have no value.`, remedy);
  }

  if (before.nullable !== after.nullable) {
    review.note(`Make ${label} ${after.nullable ? 'optional' : 'required'}`);
  }
  if (before.nullable && !after.nullable) {
    needsFill = true;
    const message = `${label} becomes required, but stored rows may have no value for it.`;
    if (fill === undefined) review.fails(column.location, message, GIVE_DEFAULT);
  }
  return needsFill ? { ...after, fill } : after;
}

export function targetOf({ references, links }: StoredColumn): string | undefined {
  return (references ?? links)?.table;
}

function typeName({ type, holds, scale }: StoredColumn): string {
  return holds ?? (scale === undefined ? type : `${type} of scale ${scale}`);
}

/** A rename counts only while its old value can be stored, so it can stay in the spec. */
function renamedValues(before: StoredColumn, { renamedValues = {} }: Column): [Scalar, Scalar][] {
  // YAML keys arrive as strings, even for numeric values.
  const isNumeric = /(integer|real|number)$/.test(before.holds ?? before.type);
  const keys = Object.keys(renamedValues).map((key) => (isNumeric ? Number(key) : key));
  const stored = storedValues(before) ?? keys;
  return Object.entries(renamedValues).flatMap(([key, to]) =>
    stored.filter((value) => String(value) === key).map((from): [Scalar, Scalar] => [from, to]),
  );
}

/** The values that an enum or a boolean column allows. */
function storedValues({ type, values }: StoredColumn): Scalar[] | undefined {
  return values ?? (type === 'boolean' ? [true, false] : undefined);
}

function isList({ holds }: StoredColumn): boolean {
  return holds?.startsWith('array') ?? false;
}

function widens(before: StoredColumn, after: StoredColumn): boolean {
  if (after.type !== 'json') {
    return before.type === after.type || WIDENING.test(`${before.type} ${after.type}`);
  }
  if (after.holds === undefined) return true;
  const { holds = '' } = before;
  return [holds, holds.replace(/integer$/, 'number')].some((kind) =>
    `${kind} `.startsWith(`${after.holds} `),
  );
}

function valueSet({ values }: StoredColumn): string | undefined {
  return values
    ?.map((value) => JSON.stringify(value))
    .sort()
    .join();
}
