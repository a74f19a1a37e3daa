import pluralize from 'pluralize';
import type { JsonSchema } from '../../json.js';
import type { AccessKey } from '../../spec/types.js';
import { jsonBody, jsonResponse, noContent } from '../operation.js';
import type { Method, Operation, Parameter, SuccessResponse } from '../operation.js';
import { objectOf, pageOf, ref, UUID, withoutDefault } from '../schema/build.js';
import type { MemberAction, Resource, RowAction } from '../service.js';
import { resourceAndAncestors } from './access.js';
import { defineSchema, type ApiContext } from './context.js';
import { rowPath, type DeclaredResource } from './resources.js';

const PAGING: Parameter[] = [
  // The bound keeps the offset a safe integer.
  query('page', { type: 'integer', minimum: 1, maximum: 1_000_000_000, default: 1 }),
  query('size', { type: 'integer', minimum: 1, maximum: 100, default: 20 }),
];

const ACTIONS: Record<RowAction | MemberAction, { method: Method; key: AccessKey }> = {
  create: { method: 'POST', key: 'create' },
  list: { method: 'GET', key: 'read' },
  get: { method: 'GET', key: 'read' },
  replace: { method: 'PUT', key: 'update' },
  update: { method: 'PATCH', key: 'update' },
  delete: { method: 'DELETE', key: 'delete' },
  listMembers: { method: 'GET', key: 'members' },
  addMember: { method: 'POST', key: 'members' },
  removeMember: { method: 'DELETE', key: 'members' },
};

/** The parts of an operation that differ between a resource's actions. */
interface Outline extends Pick<Operation, 'id' | 'method' | 'path' | 'body' | 'responses'> {
  action: RowAction | MemberAction;
  key: AccessKey;
  query?: Parameter[];
}

function outline(
  action: Outline['action'],
  id: string,
  path: string,
  response: SuccessResponse,
): Outline {
  return { action, ...ACTIONS[action], id, path, responses: [response] };
}

export function rowOutlines(resource: Resource): Outline[] {
  const { table, path, schemas, fields } = resource;
  const onRow = (action: RowAction, response = jsonResponse(200, ref(schemas.row))): Outline =>
    outline(action, `${action}_${table}`, rowPath(resource), response);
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
      .map(({ name, schema: { readOnly, ...schema } }) => query(name, withoutDefault(schema))),
  ];
  const page = jsonResponse(200, ref(schemas.page));
  return [
    { ...outline('create', `create_${table}`, path, created), body: input },
    { ...outline('list', `list_${pluralize(table)}`, path, page), query: listQuery },
    onRow('get'),
    { ...onRow('replace'), body: input },
    { ...onRow('update'), body: jsonBody(ref(schemas.patch)) },
    onRow('delete', noContent()),
  ];
}

export function memberOutlines(
  { resource, where }: DeclaredResource,
  context: ApiContext,
): Outline[] {
  const { name, table, roles, schemas } = resource;
  if (roles.length === 0) return [];
  const clashing = resourceAndAncestors(resource).find(({ idParam }) => idParam === 'user_id');
  if (clashing) {
    const message = `The path of a member would have user_id twice: for the member, and for the ${clashing.name}.`;
    const remedy = `Rename the resource ${clashing.name}; it can keep its path.`;
    where.at('roles').key.report('name/clash', message, remedy);
  }
  const userId: JsonSchema = context.hasAccounts
    ? UUID
    : { type: 'string', minLength: 1, maxLength: 255 };
  const shape = objectOf({ user_id: userId, role: { type: 'string', enum: roles } });
  const define = (suffix: string, owner: string, schema: JsonSchema): JsonSchema =>
    defineSchema(schemas.row + suffix, owner, schema, where.key, context);
  const member = define('Member', `a member of ${name}`, shape);
  const page = define('MemberPage', `the members of ${name}`, pageOf(member));
  const path = `${rowPath(resource)}/members`;
  const list = outline('listMembers', `list_${table}_members`, path, jsonResponse(200, page));
  const add = outline('addMember', `add_${table}_member`, path, jsonResponse(201, member));
  const remove = outline(
    'removeMember',
    `remove_${table}_member`,
    `${path}/{user_id}`,
    noContent(),
  );
  return [{ ...list, query: PAGING }, { ...add, body: jsonBody(member) }, remove];
}

function query(name: string, schema: JsonSchema): Parameter {
  return { name, in: 'query', required: false, schema };
}
