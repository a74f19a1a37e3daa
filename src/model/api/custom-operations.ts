import type { OperationSpec } from '../../spec/types.js';
import { USER } from '../accounts.js';
import { checkFileName } from '../file-names.js';
import { fileName, groupName, sentence } from '../names.js';
import {
  jsonBody,
  jsonResponse,
  noContent,
  type Method,
  type Operation,
  type Parameter,
  type RequestBody,
  type SuccessResponse,
} from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import { ref, typesOf } from '../schema/build.js';
import type { Field, Resource } from '../service.js';
import { anyMember, effectiveAccess, statedAccess } from './access.js';
import type { ApiContext } from './context.js';
import { inputSchema, mustBeSent, outputSchema, transientFields } from './fields.js';
import { checkedPath, parametersOf } from './paths.js';
import { COMMON_ERRORS, pathParameter } from './resource-operations.js';
import { keyParamsOf } from './within.js';

const METHODS: readonly Method[] = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const ID = /^[A-Za-z][\w-]{0,99}$/;

export function customOperation(
  id: string,
  spec: OperationSpec,
  where: Reporter,
  resources: ReadonlyMap<string, Resource>,
  context: ApiContext,
): Operation {
  checkId(id, 'an operation', where);
  const { method, ownPath } = routeOf(spec.route, where.at('route'));
  const path = context.prefix + ownPath || '/';
  const within = spec.within === undefined ? undefined : resources.get(spec.within);
  if (spec.within !== undefined && !within) {
    where.at('within').unknown('resource', spec.within, [...resources.keys()]);
  }
  const keyParams = within && keyParamsOf(within, parametersOf(path), where.at('route'));

  const codes = context.errors.map(({ code }) => code);
  spec.errors?.forEach((code, index) => {
    if (!codes.includes(code)) where.at('errors', index).unknown('error code', code, codes);
  });
  const isWithinUnknown = spec.within !== undefined && !within;
  const stated = isWithinUnknown
    ? undefined
    : statedAccess(spec.access, within, where.at('access'));
  // Without members, a row's operations are for whoever may read the row.
  const rule = { stated, fallback: anyMember(within) ?? readersOf(within), subject: within };
  const group = groupName(
    within?.name ?? ownPath.split('/').find((segment) => /^[A-Za-z]/.test(segment)) ?? 'root',
  );
  checkFileName(fileName(id), 'operation', where.key);
  if (!within) checkFileName(group, 'path', where.at('route'));
  return {
    id,
    method,
    path,
    group,
    summary: spec.summary ?? sentence(id),
    description: spec.description,
    implementation: { kind: 'custom', within, keyParams },
    access: effectiveAccess({ id, path }, rule, context.auth, where.at('access')),
    parameters: parametersFor(spec, path, within, where),
    closedQuery: true,
    body: bodyOf(spec, method, where),
    responses: [responseOf(spec, where, resources, context)],
    errors: [...new Set([...(spec.errors ?? []), ...COMMON_ERRORS])],
  };
}

export function checkId(id: string, what: string, where: Reporter): void {
  if (ID.test(id)) return;
  const message = `${quoted(id)} cannot be the id of ${what}.`;
  const remedy = 'Use at most 100 ASCII letters, digits, _ or -, starting with a letter.';
  where.key.report('name/invalid', message, remedy);
}

function readersOf(within: Resource | undefined): Operation['access'] {
  return !within || within.access.get === 'public' ? 'authenticated' : within.access.get;
}

function routeOf(route: string, where: Reporter): { method: Method; ownPath: string } {
  const [, word = '', path = ''] = /^\s*(\S+)\s+(\S+)\s*$/.exec(route) ?? [];
  const method = METHODS.find((each) => each === word.toUpperCase());
  if (!method) {
    const message = `${quoted(route)} is not a method and a path.`;
    const remedy = `Write one of ${METHODS.join(', ')} and a path, such as POST /items/{item_id}/publish.`;
    where.report('route/invalid', message, remedy);
  }
  return { method: method ?? 'POST', ownPath: checkedPath(path, where, { parameters: true }) };
}

function parametersFor(
  spec: OperationSpec,
  path: string,
  within: Resource | undefined,
  where: Reporter,
): Parameter[] {
  const names = parametersOf(path);
  const typed = urlFields(spec, 'params', where);
  for (const { name } of typed) {
    if (!names.includes(name)) where.at('params', name).key.unknown('path parameter', name, names);
  }
  const inPath = names.map((name): Parameter => {
    const plain = pathParameter(name, within);
    return { ...plain, schema: typed.find((field) => field.name === name)?.schema ?? plain.schema };
  });
  const inQuery = urlFields(spec, 'query', where).map((field): Parameter => ({
    name: field.name,
    in: 'query',
    required: mustBeSent(field),
    schema: field.schema,
  }));
  return [...inPath, ...inQuery];
}

/** Fields that are sent in the URL. */
function urlFields(spec: OperationSpec, section: 'params' | 'query', where: Reporter): Field[] {
  const fields = transientFields(spec[section], where.at(section));
  const isContainerType = (type: string): boolean => type === 'object' || type === 'array';
  for (const { name, schema } of fields) {
    const item = section === 'query' && typesOf(schema).includes('array') ? schema.items : schema;
    if (typeof item !== 'object' || !typesOf(item).some(isContainerType)) continue;
    const remedy = 'Use text, numbers or booleans here, and send structures in the body.';
    where
      .at(section, name)
      .key.report('field/invalid-schema', `${name} cannot be written in a URL.`, remedy);
  }
  return fields;
}

function bodyOf(spec: OperationSpec, method: Method, where: Reporter): RequestBody | undefined {
  if (!spec.body) return undefined;
  if (method === 'GET') {
    where
      .at('body')
      .key.report('route/invalid', 'A GET request has no body.', 'Use query, or another method.');
  }
  const schema = inputSchema(transientFields(spec.body, where.at('body')));
  return schema.required?.length ? jsonBody(schema) : jsonBody({ ...schema, default: {} }, false);
}

function responseOf(
  { output, status }: OperationSpec,
  where: Reporter,
  resources: ReadonlyMap<string, Resource>,
  context: ApiContext,
): SuccessResponse {
  if (output === undefined) return noContent(status);
  if (status === 204 || status === 205) {
    const message = `A ${status} has no body, so it cannot carry the output.`;
    where.at('status').report('route/invalid', message, 'Use 200, or remove output.');
  }
  if (typeof output !== 'string') {
    return jsonResponse(status ?? 200, outputSchema(transientFields(output, where.at('output'))));
  }
  const names = [...resources.keys(), ...(context.hasAccounts ? [USER] : [])];
  if (!names.includes(output)) where.at('output').unknown('resource', output, names);
  return jsonResponse(status ?? 200, ref(resources.get(output)?.schemas.row ?? USER));
}
