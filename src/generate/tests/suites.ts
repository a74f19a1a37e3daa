// Chooses the checks for each operation. The checks themselves are templates.
import { USER } from '../../model/accounts.js';
import { actionOf, isJson, type Operation } from '../../model/operation.js';
import { admitsNobody, subjectOf, unprivilegedOutcome } from '../../model/permissions.js';
import type { Field, Resource, ResourceAction, Service } from '../../model/service.js';
import { hasFeature } from '../../model/standards/lookup.js';
import { LINE_WIDTH } from '../line-breaks.js';
import { literal } from '../text.js';
import { uniqueNames } from './subject.js';

export interface Suite {
  title: string;
  tests: string[];
}

export type IsValidated = (operation: Operation) => boolean;

export function validatedIn(service: Service, standardized: boolean): IsValidated {
  return (operation) => standardized && hasFeature(service, 'checkedInput', operation);
}

export function resourceSuite(
  resource: Resource,
  operations: Operation[],
  isValidated: IsValidated,
  hasAccounts: boolean,
): Suite {
  const { name, fields, parent } = resource;
  const hidesRows = operations.some((operation) => unprivilegedOutcome(operation) === 'empty_list');
  const open = operations.filter((operation) => !admitsNobody(operation));
  const can = (...actions: ResourceAction[]): boolean =>
    actions.every((action) => open.some((operation) => actionOf(operation) === action));
  const sent = can('create') ? fields.filter(({ readOnly }) => !readOnly) : [];
  const references = sent.filter(({ references }) => references);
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
      parent !== undefined && hasSiblings(parent),
      test(`is not found under another ${parent?.name} (404)`, 'notUnderAnotherParent'),
    ),
    ...when(can('addMember'), test('gains and loses a member, and has each once (409)', 'members')),
    ...uniqueNames(sent).map((field) => test(`rejects a taken ${field} (409)`, 'unique', field)),
    ...references.flatMap((field) => referenceTests(field, hasAccounts)),
    ...operations.flatMap((operation) => rejections(operation, isValidated)),
  ];
  return { title: name, tests };
}

export function operationSuite(operation: Operation, isValidated: IsValidated): Suite {
  const responds = test('responds as openapi.json describes', 'responds', operation.id);
  return {
    title: operation.id,
    tests: [...when(!admitsNobody(operation), responds), ...rejections(operation, isValidated)],
  };
}

export function accountSuite(register: Operation, isValidated: IsValidated): Suite {
  const tests = [
    test('registers, and returns no password', 'register'),
    test('rejects a taken address in any letter case (409)', 'takenAddress'),
    ...when(
      isValidated(register),
      test('rejects a bad address and a short password (422)', 'invalid'),
    ),
    test('rejects a wrong password (401)', 'wrongPassword'),
    test('ends the session if a refresh token is used twice', 'refreshesOnce'),
    test('ends the session on logout', 'logout'),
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

function referenceTests({ name, references }: Field, hasAccounts: boolean): string[] {
  const isAccount = hasAccounts && references === USER;
  return [
    test(`rejects a ${name} that names nothing (422)`, 'danglingReference', name),
    ...when(!isAccount, test(`keeps the row that ${name} names (409)`, 'keepsTarget', name)),
  ];
}

/** A unique field that no request sets has its default in every row, so there can be only one. */
function hasSiblings({ fields }: Resource): boolean {
  return !fields.some(
    ({ unique, readOnly, schema }) => unique && readOnly && schema.default != null,
  );
}

function when<Item>(condition: boolean, item: Item): Item[] {
  return condition ? [item] : [];
}

function test(title: string, check: string, ...values: unknown[]): string {
  const head = `it(${literal(title)}, () =>`;
  const tail = `check.${check}(${values.map((value) => literal(value)).join(', ')}));`;
  return head.length + tail.length + 3 <= LINE_WIDTH ? `${head} ${tail}` : `${head}\n    ${tail}`;
}
