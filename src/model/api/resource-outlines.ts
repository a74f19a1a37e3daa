import pluralize from 'pluralize';
import type { AccessKey, RouteName } from '../../spec/types.js';
import { jsonBody, jsonResponse, noContent } from '../operation.js';
import type { Method, Operation, Parameter, SuccessResponse } from '../operation.js';
import { ref } from '../schema/build.js';
import type { ResourceAction, RowAction } from '../service.js';
import { resourceAndAncestors } from './access.js';
import type { ApiContext } from './context.js';
import { historySchema } from './history.js';
import { checkMemberFields, memberSchemas } from './members.js';
import { includeParameter, listParameters, PAGING } from './query-parameters.js';
import { rowPath, type DeclaredResource } from './resources.js';

type Action = Exclude<ResourceAction, 'batch'>;

/** `key` is the action's entry in `access`, and `route` the entry of `routes` that it comes with. */
const ACTIONS: Record<Action, { method: Method; key: AccessKey; route: RouteName }> = {
  create: { method: 'POST', key: 'create', route: 'create' },
  list: { method: 'GET', key: 'read', route: 'list' },
  get: { method: 'GET', key: 'read', route: 'get' },
  replace: { method: 'PUT', key: 'update', route: 'replace' },
  update: { method: 'PATCH', key: 'update', route: 'update' },
  delete: { method: 'DELETE', key: 'delete', route: 'delete' },
  restore: { method: 'POST', key: 'delete', route: 'delete' },
  history: { method: 'GET', key: 'read', route: 'get' },
  listMembers: { method: 'GET', key: 'members', route: 'members' },
  addMember: { method: 'POST', key: 'members', route: 'members' },
  updateMember: { method: 'PATCH', key: 'members', route: 'members' },
  removeMember: { method: 'DELETE', key: 'members', route: 'members' },
};

const header = (description: string): NonNullable<SuccessResponse['headers']>[string] => ({
  description,
  schema: { type: 'string' },
});
const ETAG = header('The version of the row, for If-Match and If-None-Match.');
const LOCATION = header('The path of the new row.');

/** The parts of an operation that differ between a resource's actions. */
interface Outline extends Pick<Operation, 'id' | 'method' | 'path' | 'body' | 'responses'> {
  action: Action;
  key: AccessKey;
  route: RouteName;
  query?: Parameter[];
}

function outline(action: Action, id: string, path: string, response: SuccessResponse): Outline {
  return { action, ...ACTIONS[action], id, path, responses: [response] };
}

export function rowOutlines({ resource, where }: DeclaredResource, context: ApiContext): Outline[] {
  const { table, path, schemas, softDelete, audit } = resource;
  const row = { ...jsonResponse(200, ref(schemas.row)), headers: { ETag: ETAG } };
  const onRow = (action: RowAction, response: SuccessResponse = row): Outline =>
    outline(action, `${action}_${table}`, rowPath(resource), response);
  const input = jsonBody(ref(schemas.input));
  const headers = { Location: LOCATION, ETag: ETAG };
  const created = { ...jsonResponse(201, ref(schemas.row)), headers };
  const page = jsonResponse(200, ref(schemas.page));
  const outlines = [
    { ...outline('create', `create_${table}`, path, created), body: input },
    { ...outline('list', `list_${pluralize(table)}`, path, page), query: listParameters(resource) },
    { ...onRow('get'), query: includeParameter(resource) },
    { ...onRow('replace'), body: input },
    { ...onRow('update'), body: jsonBody(ref(schemas.patch)) },
    onRow('delete', noContent()),
  ];
  if (softDelete) {
    outlines.push(outline('restore', `restore_${table}`, `${rowPath(resource)}/restore`, row));
  }
  if (audit) {
    const entries = jsonResponse(200, historySchema(resource, where.at('audit').key, context));
    const history = outline(
      'history',
      `list_${table}_history`,
      `${rowPath(resource)}/history`,
      entries,
    );
    outlines.push({ ...history, query: PAGING });
  }
  return outlines;
}

export function memberOutlines(
  { resource, where }: DeclaredResource,
  context: ApiContext,
): Outline[] {
  const { table, roles } = resource;
  checkMemberFields(resource, where.at('member_fields'), context);
  if (roles.length === 0) return [];
  const clashing = resourceAndAncestors(resource).find(({ pathParam }) => pathParam === 'user_id');
  if (clashing) {
    const message = `The path of a member would have user_id twice: for the member, and for the ${clashing.name}.`;
    const remedy = clashing.isAccount
      ? 'Remove parent: User. With roles, whoever creates a row is its first member.'
      : `Rename the resource ${clashing.name}; it can keep its path.`;
    where.at('roles').key.report('name/clash', message, remedy);
  }
  const { member, page, added, role } = memberSchemas(resource, where.key, context);
  const path = `${rowPath(resource)}/members`;
  const onMember = (action: Action, verb: string, response: SuccessResponse): Outline =>
    outline(action, `${verb}_${table}_member`, `${path}/{user_id}`, response);
  const list = outline('listMembers', `list_${table}_members`, path, jsonResponse(200, page));
  const add = outline('addMember', `add_${table}_member`, path, jsonResponse(201, member));
  return [
    { ...list, query: PAGING },
    { ...add, body: jsonBody(added) },
    { ...onMember('updateMember', 'update', jsonResponse(200, member)), body: jsonBody(role) },
    onMember('removeMember', 'remove', noContent()),
  ];
}
