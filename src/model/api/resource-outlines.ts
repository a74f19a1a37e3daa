import pluralize from 'pluralize';
import type { JsonSchema } from '../../json.js';
import type { AccessKey } from '../../spec/types.js';
import { jsonBody, jsonResponse, noContent, type Operation, type Parameter } from '../operation.js';
import { objectOf, pageOf, ref, UUID, withoutDefault } from '../schema/build.js';
import type { MemberAction, Resource, RowAction } from '../service.js';
import { lineage } from './access.js';
import { defineSchema, type ApiContext } from './context.js';
import { rowPath, type DeclaredResource } from './resources.js';

const PAGING: Parameter[] = [
  // The bound keeps the offset a safe integer.
  query('page', { type: 'integer', minimum: 1, maximum: 1_000_000_000, default: 1 }),
  query('size', { type: 'integer', minimum: 1, maximum: 100, default: 20 }),
];

/** What sets one operation of a resource apart from the others. */
interface Outline extends Pick<Operation, 'id' | 'method' | 'path' | 'body' | 'responses'> {
  action: RowAction | MemberAction;
  key: AccessKey;
  query?: Parameter[];
}

export function rowOutlines(resource: Resource): Outline[] {
  const { table, path, schemas, fields } = resource;
  const one = { path: rowPath(resource), responses: [jsonResponse(200, ref(schemas.row))] };
  const input = jsonBody(ref(schemas.input));
  const location = { description: 'The path of the new row.', schema: { type: 'string' } } as const;
  const created = { ...jsonResponse(201, ref(schemas.row)), headers: { Location: location } };

  const sortable = [
    ...fields.filter(({ sort }) => sort).map(({ name }) => name),
    'created_at',
    'updated_at',
  ];
  const listQuery = [
    ...PAGING,
    query('sort', { type: 'string', enum: sortable.flatMap((name) => [name, `-${name}`]) }),
    ...fields
      .filter(({ filter }) => filter)
      .map(({ name, schema }) => query(name, filterSchema(schema))),
  ];
  const page = [jsonResponse(200, ref(schemas.page))];
  return [
    {
      action: 'create',
      key: 'create',
      id: `create_${table}`,
      method: 'POST',
      path,
      body: input,
      responses: [created],
    },
    {
      action: 'list',
      key: 'read',
      id: `list_${pluralize(table)}`,
      method: 'GET',
      path,
      query: listQuery,
      responses: page,
    },
    { action: 'get', key: 'read', id: `get_${table}`, method: 'GET', ...one },
    {
      action: 'replace',
      key: 'update',
      id: `replace_${table}`,
      method: 'PUT',
      body: input,
      ...one,
    },
    {
      action: 'update',
      key: 'update',
      id: `update_${table}`,
      method: 'PATCH',
      body: jsonBody(ref(schemas.patch)),
      ...one,
    },
    {
      action: 'delete',
      key: 'delete',
      id: `delete_${table}`,
      method: 'DELETE',
      ...one,
      responses: [noContent()],
    },
  ];
}

export function memberOutlines(
  { resource, where }: DeclaredResource,
  context: ApiContext,
): Outline[] {
  const { name, table, roles, schemas } = resource;
  if (roles.length === 0) return [];
  const rival = lineage(resource).find(({ idParam }) => idParam === 'user_id');
  if (rival) {
    where
      .at('roles')
      .key.report(
        'name/clash',
        `The path of a member would have user_id twice: for the member, and for the ${rival.name}.`,
        `Rename the resource ${rival.name}; it can keep its path.`,
      );
  }
  const userId: JsonSchema = context.hasAccounts
    ? UUID
    : { type: 'string', minLength: 1, maxLength: 255 };
  const shape = objectOf({ user_id: userId, role: { type: 'string', enum: roles } });
  const member = defineSchema(
    `${schemas.row}Member`,
    `a member of ${name}`,
    shape,
    where.key,
    context,
  );
  const page = defineSchema(
    `${schemas.row}MemberPage`,
    `the members of ${name}`,
    pageOf(member),
    where.key,
    context,
  );
  const path = `${rowPath(resource)}/members`;
  const key = 'members';
  return [
    {
      action: 'listMembers',
      key,
      id: `list_${table}_members`,
      method: 'GET',
      path,
      query: PAGING,
      responses: [jsonResponse(200, page)],
    },
    {
      action: 'addMember',
      key,
      id: `add_${table}_member`,
      method: 'POST',
      path,
      body: jsonBody(member),
      responses: [jsonResponse(201, member)],
    },
    {
      action: 'removeMember',
      key,
      id: `remove_${table}_member`,
      method: 'DELETE',
      path: `${path}/{user_id}`,
      responses: [noContent()],
    },
  ];
}

function query(name: string, schema: JsonSchema): Parameter {
  return { name, in: 'query', required: false, schema };
}

function filterSchema({ readOnly: _readOnly, ...schema }: JsonSchema): JsonSchema {
  return withoutDefault(schema);
}
