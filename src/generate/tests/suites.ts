// Chooses the checks for each operation. The checks themselves are templates.
import { actionOf, isJson, type Operation } from '../../model/operation.js';
import { admitsNobody, subjectOf, unprivilegedOutcome } from '../../model/permissions.js';
import type {
  AccountAction,
  Reference,
  Resource,
  ResourceAction,
  Service,
} from '../../model/service.js';
import { hasFeature } from '../../model/standards/lookup.js';
import { LINE_WIDTH } from '../line-breaks.js';
import { Code, literal } from '../text.js';
import { featureTests, type Can } from './features.js';
import { uniqueNames } from './subject.js';

export interface Suite {
  title: string;
  tests: string[];
  /** The files of `checks/` whose functions it calls. */
  features?: string[];
}

const ROW_ACTIONS = ['get', 'replace', 'update', 'delete'];

export type IsValidated = (operation: Operation) => boolean;

export function validatedIn(service: Service, standardized: boolean): IsValidated {
  return (operation) => standardized && hasFeature(service, 'checkedInput', operation);
}

export function resourceSuite(
  resource: Resource,
  operationsOf: ReadonlyMap<Resource, Operation[]>,
  isValidated: IsValidated,
): Suite {
  const { name, fields, parent } = resource;
  const operations = operationsOf.get(resource) ?? [];
  const hidesRows = operations.some((operation) => unprivilegedOutcome(operation) === 'empty_list');
  const open = operations.filter((operation) => !admitsNobody(operation));
  const canIn: Can = (owner, ...actions) =>
    actions.every((action) =>
      operationsOf.get(owner)?.some((each) => actionOf(each) === action && !admitsNobody(each)),
    );
  const can = (...actions: ResourceAction[]): boolean => canIn(resource, ...actions);
  const hasRoute = (owner: Resource, actions: string[]): boolean =>
    operationsOf.get(owner)?.some((each) => actions.includes(actionOf(each) ?? '')) ?? false;
  const sent = can('create') ? fields.filter(({ readOnly }) => !readOnly) : [];
  const references = resource.references.filter(({ field }) => sent.includes(field));
  const features = featureTests(resource, canIn, hasSiblings(resource));
  const batches = open.filter((operation) => actionOf(operation) === 'batch');
  const tests = [
    ...when(can('create', 'get'), test('is created, and read back', 'create')),
    ...when(can('replace', 'get'), test('is replaced', 'replace')),
    ...when(can('update', 'get'), test('is updated in part', 'update')),
    ...when(can('delete'), test('is deleted', 'delete')),
    ...batches.map((each) => test('is created in a batch', 'batch', isValidated(each))),
    ...when(can('list') && hasSiblings(resource), test('is listed in pages', 'pages')),
    ...when(can('list') && hidesRows, test("is not in another user's list", 'hiddenFromOthers')),
    ...when(
      parent !== undefined && hasSiblings(parent) && hasRoute(resource, ROW_ACTIONS),
      test(`is not found under another ${parent?.name} (404)`, 'notUnderAnotherParent'),
    ),
    ...when(can('addMember'), test('gains and loses a member, and has each once (409)', 'members')),
    ...uniqueNames(sent).map((field) => test(`rejects a taken ${field} (409)`, 'unique', field)),
    ...references.flatMap((each) => referenceTests(each, hasRoute(each.target, ['delete']))),
    ...features.map(({ title, file, check, values }) =>
      test(title, `${file}.${check}`, new Code('check'), ...values),
    ),
    ...operations.flatMap((operation) => rejections(operation, isValidated)),
  ];
  return { title: name, tests, features: [...new Set(features.map(({ file }) => file))].sort() };
}

export function operationSuite(operation: Operation, isValidated: IsValidated): Suite {
  const responds = test('responds as openapi.json describes', 'responds', operation.id);
  return {
    title: operation.id,
    tests: [...when(!admitsNobody(operation), responds), ...rejections(operation, isValidated)],
  };
}

export function accountSuite(operations: readonly Operation[], isValidated: IsValidated): Suite {
  const routes = new Map(operations.map((operation) => [operation.id, operation]));
  const register = routes.get('register');
  const needing = (needed: AccountAction[], title: string, check: string): string[] =>
    when(
      needed.every((id) => routes.has(id)),
      test(title, check),
    );
  const tests = [
    ...needing(['register'], 'registers, and returns no password', 'register'),
    ...needing(['register'], 'rejects a taken address in any letter case (409)', 'takenAddress'),
    ...when(
      register !== undefined && isValidated(register),
      test('rejects a bad address and a short password (422)', 'invalid'),
    ),
    ...needing(['login'], 'rejects a wrong password (401)', 'wrongPassword'),
    ...needing(['refresh'], 'ends the session if a refresh token is used twice', 'refreshesOnce'),
    ...needing(['refresh', 'logout'], 'ends the session on logout', 'logout'),
    ...needing(['update_me'], "updates the caller's own fields", 'updatesOwnFields'),
    ...needing(['change_password'], 'changes a password, given the current one', 'changesPassword'),
    ...needing(
      ['forgot_password'],
      'does not reveal which address has an account',
      'hidesWhoForgot',
    ),
    ...needing(['reset_password'], 'resets a password once with each token', 'resetsOnce'),
  ];
  return { title: 'accounts', tests };
}

function rejections(operation: Operation, isValidated: IsValidated): string[] {
  const { id, access, body, parameters } = operation;
  const canBeInvalid =
    body?.content.some(isJson) || parameters.some((each) => each.required && each.in === 'query');
  const statuses = [
    ...when(access !== 'public', 401),
    ...when(unprivilegedOutcome(operation) === 'forbidden', 403),
    ...when(subjectOf(operation).row !== undefined, 404),
    ...when(Boolean(canBeInvalid) && isValidated(operation) && !admitsNobody(operation), 422),
  ];
  return when(statuses.length > 0, test(`rejects a bad ${id}`, 'rejects', id, statuses));
}

function referenceTests({ field }: Reference, canDeleteTarget: boolean): string[] {
  const { name, onDelete = 'restrict' } = field;
  return [
    test(`rejects a ${name} that names nothing (422)`, 'danglingReference', name),
    ...when(
      canDeleteTarget && onDelete === 'restrict',
      test(`keeps the row that ${name} names (409)`, 'keepsTarget', name),
    ),
  ];
}

/** A unique field that no request sets has its default in every row, so there can be only one. */
function hasSiblings({ fields, unique }: Resource): boolean {
  const fixed = fields.filter(({ readOnly, schema }) => readOnly && schema.default != null);
  const isFixed = (name: string): boolean => fixed.some((field) => field.name === name);
  return !fixed.some((field) => field.unique) && !unique.some((names) => names.every(isFixed));
}

function when<Item>(condition: boolean, item: Item): Item[] {
  return condition ? [item] : [];
}

function test(title: string, check: string, ...values: unknown[]): string {
  const head = `it(${literal(title)}, () =>`;
  const callee = check.includes('.') ? check : `check.${check}`;
  const tail = `${callee}(${values.map((value) => literal(value)).join(', ')}));`;
  return head.length + tail.length + 3 <= LINE_WIDTH ? `${head} ${tail}` : `${head}\n    ${tail}`;
}
