import { createHash } from 'node:crypto';
import { ACCOUNTS_TABLE, ROLES_TABLE } from '../accounts.js';
import { snakeName } from '../names.js';
import type { Reporter } from '../reporter.js';
import type { Accounts, Field, Reference, Resource } from '../service.js';
import type { Column, Table } from '../table.js';
import { hiddenBy } from './deletion.js';
import { columnTypeOf, isNullable, valueSchema } from './fields.js';
import { index, indexesOf } from './indexes.js';

/** PostgreSQL truncates longer names. */
const MAX_NAME_BYTES = 63;

export function membersTable(table: string): string {
  return `_members_${table}`;
}

export function historyTable(table: string): string {
  return `_history_${table}`;
}

export function resourceTables(resource: Resource, where: Reporter): Table[] {
  const { table, parent, fields, references, roles, audit } = resource;
  const renamedFrom = formerTable(resource);
  const columns: Column[] = [
    ...(parent ? [parentColumn(parent)] : []),
    ...fields.map((field) => ({
      ...fieldColumn(field, where),
      ...foreignKeyOf(
        table,
        references.find((each) => each.field === field),
      ),
    })),
    optionalText('_creator'),
    ...managedColumns(resource, where),
  ];
  const { location } = where.key;
  const tables: Table[] = [
    { name: table, columns, indexes: indexesOf(resource), renamedFrom, location },
  ];
  if (roles.length > 0) {
    tables.push({
      name: membersTable(table),
      columns: [childOf(table, 'row_id'), text('user_id'), text('role')],
      indexes: [index(['row_id', 'user_id'], true), index(['user_id', 'role', 'row_id'])],
      roles,
      renamedFrom: renamedFrom && membersTable(renamedFrom),
      location: where.at('roles').location,
    });
  }
  if (audit) {
    // No foreign key, since a history outlives its row.
    const changes: Column = { name: 'changes', type: 'json', nullable: false };
    tables.push({
      name: historyTable(table),
      columns: [
        text('row_id'),
        optionalText('by'),
        text('action'),
        changes,
        optionalText('request_id'),
        ...(resource.tenantClaim === undefined
          ? []
          : [{ ...optionalText('_tenant'), managed: true }]),
      ],
      indexes: [index(['row_id', 'id'])],
      renamedFrom: renamedFrom && historyTable(renamedFrom),
      location: where.at('audit').location,
    });
  }
  return tables;
}

export function accountTables({ fields, roles }: Accounts, where: Reporter): Table[] {
  const { location } = where.key;
  const unique = ['email', ...fields.filter((field) => field.unique).map(({ name }) => name)];
  const grants: Table = {
    name: ROLES_TABLE,
    columns: [childOf(ACCOUNTS_TABLE, 'user_id'), text('role')],
    indexes: [index(['user_id', 'role'], true)],
    location: where.at('roles').location,
  };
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
    ...(roles.length > 0 ? [grants] : []),
  ];
}

/** `_tenant` is nullable so that a data migration can fill it. The migrator checks that one has. */
function managedColumns(resource: Resource, where: Reporter): Column[] {
  const { tenantClaim: claim, canBeHidden, search: searches } = resource;
  const columns: Column[] = [];
  const add = (name: string, key: string, more?: Partial<Column>): void => {
    columns.push({
      ...optionalText(name),
      managed: true,
      location: where.at(key).key.location,
      ...more,
    });
  };
  if (claim !== undefined) add('_tenant', 'tenant_claim', { claim });
  if (canBeHidden) {
    add('_deleted_at', 'soft_delete', { hiddenBy: hiddenBy(resource) });
    add('_deletion', 'soft_delete');
  }
  if (searches.length > 0) add('_search', 'search', { searches });
  return columns;
}

function fieldColumn(field: Field, owner: Reporter): Column {
  const { name, renamedFrom, renamedValues } = field;
  return {
    name,
    type: columnTypeOf(field),
    nullable: isNullable(field),
    schema: valueSchema(field),
    renamedFrom,
    renamedValues,
    location: owner.at('fields', name).key.location,
  };
}

function foreignKeyOf(owner: string, reference: Reference | undefined): Partial<Column> {
  if (!reference) return {};
  const { field, target, isList } = reference;
  const { table } = target;
  const deleteRule = field.onDelete === 'restrict' ? undefined : field.onDelete;
  return isList
    ? { links: { table, through: linksTable(owner, field) }, deleteRule: deleteRule && 'set_null' }
    : { references: { table, onDelete: 'restrict' }, deleteRule };
}

function linksTable(table: string, { name }: Field): string {
  const plain = `${table}$${name}$links`;
  if (Buffer.byteLength(plain) <= MAX_NAME_BYTES) return plain;
  return `${table}$${createHash('sha256').update(name).digest('hex').slice(0, 6)}$links`;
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

function optionalText(name: string): Column {
  return { name, type: 'text', nullable: true };
}
