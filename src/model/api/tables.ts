import { USER } from '../accounts.js';
import { snakeName } from '../names.js';
import type { Reporter } from '../reporter.js';
import type { Accounts, Field, Resource } from '../service.js';
import type { Column, Index, Table } from '../table.js';
import { columnTypeOf, isNullable, valueSchema } from './fields.js';

export const ACCOUNTS_TABLE = '_accounts';

export function membersTable(table: string): string {
  return `_members_${table}`;
}

export function resourceTables(resource: Resource, where: Reporter, hasAccounts: boolean): Table[] {
  const { table, parent, fields, roles } = resource;
  const renamedFrom = formerTable(resource);
  const columns: Column[] = [
    ...(parent ? [parentColumn(parent)] : []),
    ...fields.map((field) => ({
      ...fieldColumn(field, where),
      references: referenceOf(field, hasAccounts),
    })),
    { name: '_creator', type: 'text', nullable: true },
  ];
  const { location } = where.key;
  const rows: Table = { name: table, columns, indexes: indexesOf(resource), renamedFrom, location };
  if (roles.length === 0) return [rows];

  const members: Table = {
    name: membersTable(table),
    columns: [childOf(table, 'row_id'), text('user_id'), text('role')],
    indexes: [index(['row_id', 'user_id'], true), index(['user_id', 'role', 'row_id'])],
    roles,
    renamedFrom: renamedFrom && membersTable(renamedFrom),
    location: where.at('roles').location,
  };
  return [rows, members];
}

export function accountTables({ fields }: Accounts, where: Reporter): Table[] {
  const { location } = where.key;
  const unique = ['email', ...fields.filter((field) => field.unique).map(({ name }) => name)];
  return [
    {
      name: ACCOUNTS_TABLE,
      columns: [
        text('email'),
        text('_password_hash'),
        ...fields.map((field) => fieldColumn(field, where)),
      ],
      indexes: unique.map((name) => index([name], true)),
      location,
    },
    {
      name: '_refresh_tokens',
      columns: [
        text('token_hash'),
        childOf(ACCOUNTS_TABLE, 'user_id'),
        text('family'),
        { name: 'used', type: 'boolean', nullable: false },
        text('expires_at'),
      ],
      indexes: [index(['token_hash'], true), index(['user_id', 'expires_at']), index(['family'])],
      location,
    },
  ];
}

/** Lists filter by parent and, for private rows, by creator, so indexes start with those. */
function indexesOf({ parent, fields, access }: Resource): Index[] {
  const siblings = parent ? [parent.idParam] : [];
  const listed = access.list === 'creator' ? [...siblings, '_creator'] : siblings;
  const indexes = listed.length > 0 ? [index([...listed, 'id'])] : [];
  for (const { name, unique, filter, sort, references } of fields) {
    if (unique) indexes.push(index([...siblings, name], true));
    if (filter || sort) indexes.push(index([...listed, name, 'id']));
    // Deleting a row looks for those that refer to it.
    const isIndexed = indexes.some(({ columns }) => columns[0] === name);
    if (references && !isIndexed) indexes.push(index([name]));
  }
  return indexes;
}

function fieldColumn(field: Field, owner: Reporter): Column {
  const { name, schema, renamedFrom, renamedValues } = field;
  return {
    name,
    type: columnTypeOf(schema),
    nullable: isNullable(field),
    schema: valueSchema(field),
    renamedFrom,
    renamedValues,
    location: owner.at('fields', name).key.location,
  };
}

function referenceOf({ references }: Field, hasAccounts: boolean): Column['references'] {
  if (references === undefined) return undefined;
  const table = hasAccounts && references === USER ? ACCOUNTS_TABLE : snakeName(references);
  return { table, onDelete: 'restrict' };
}

function parentColumn(parent: Resource): Column {
  const former = formerTable(parent);
  return { ...childOf(parent.table, parent.idParam), renamedFrom: former && `${former}_id` };
}

function formerTable({ renamedFrom }: Resource): string | undefined {
  return renamedFrom && snakeName(renamedFrom);
}

function childOf(table: string, name: string): Column {
  return { ...text(name), references: { table, onDelete: 'cascade' } };
}

function text(name: string): Column {
  return { name, type: 'text', nullable: false };
}

function index(columns: string[], unique = false): Index {
  return { columns, unique };
}
