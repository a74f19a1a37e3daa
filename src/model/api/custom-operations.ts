import type { OperationSpec } from '../../spec/types.js';
import { checkFileName } from '../file-names.js';
import { fileName, groupName, sentence } from '../names.js';
import type { Method, Operation } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import type { Resource } from '../service.js';
import { anyMember, effectiveAccess, statedAccess } from './access.js';
import type { ApiContext } from './context.js';
import { parametersFor, requestOf } from './custom-input.js';
import { responseOf } from './custom-output.js';
import { checkedPath, parametersOf } from './paths.js';
import { COMMON_ERRORS } from './resource-operations.js';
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
    deprecated: spec.deprecated || undefined,
    tags: spec.tags,
    parameters: parametersFor(spec, path, within, where),
    closedQuery: true,
    ...requestOf(spec, method, where),
    ...responseOf(spec, where, resources, context),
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
