// Chooses the tests for a resource. Their bodies are in `templates/service/test/parts/`.
import { resourceAndAncestors } from '../../model/api/access.js';
import { isFilter } from '../../model/api/query-parameters.js';
import { cascades } from '../../model/api/references.js';
import { actionOf } from '../../model/operation.js';
import type { Reference, Resource, ResourceAction } from '../../model/service.js';
import { render } from '../templates.js';
import { literal } from '../text.js';
import { operationTests } from './operations.js';
import type { Call, TestPlan } from './plan.js';
import { uniqueNames } from './subject.js';

/** What a test calls the response of each action on one row. */
const RESPONSES = { get: 'read', replace: 'replaced', update: 'updated', delete: 'deleted' };

type Calls = Partial<Record<ResourceAction, Call>>;

export function resourceTests(resource: Resource, plan: TestPlan): string {
  const { statuses, hasAuth } = plan;
  const operations = plan.operationsOf.get(resource) ?? [];
  const calls: Calls = Object.fromEntries(
    operations.map((each) => [actionOf(each) ?? '', plan.callOf(each)]),
  );
  const shared = { ...calls, name: literal(resource.name), statuses, hasAuth };
  return [
    render('test/parts/rows.ts', { ...shared, ...rowsView(resource, plan, calls) }),
    render('test/parts/lists.ts', { ...shared, ...listsView(resource, plan) }),
    render('test/parts/constraints.ts', { ...shared, ...constraintsView(resource, plan) }),
    ...operations.map((operation) => operationTests(operation, plan)),
  ].join('');
}

function rowsView(resource: Resource, plan: TestPlan, calls: Calls): object {
  const { parent, key, roles } = resource;
  const can = (...actions: ResourceAction[]): boolean => plan.can(resource, ...actions);
  const batch = plan.find(resource, 'batch');
  const onRow = Object.entries(RESPONSES).flatMap(([action, variable]) => {
    const call = calls[action as ResourceAction];
    return call ? { ...call, variable, hasBody: action === 'replace' || action === 'update' } : [];
  });
  const hasOtherParent = parent !== undefined && hasSiblings(parent) && onRow.length > 0;
  return {
    hasKey: key !== undefined,
    creates: can('create', 'get'),
    reads: can('get'),
    updates: can('get', 'update'),
    changes: (['replace', 'update'] as const)
      .filter((action) => can(action, 'get'))
      .map((action) => ({ ...calls[action], isPartial: action === 'update' })),
    deletes: can('delete') && { thenMisses: calls.get ?? calls.delete },
    restores: can('delete', 'restore') && deleterMayRead(resource),
    batches: batch && can('batch') && { isValidated: plan.isValidated(batch) },
    records: can('history'),
    members: can('addMember') && { highest: roles[0], lowest: roles.at(-1) },
    underAnother: hasOtherParent && {
      title: `is not found under another ${parent.name} (404)`,
      operations: onRow,
      needsBody: onRow.some(({ hasBody }) => hasBody),
    },
  };
}

function listsView(resource: Resource, plan: TestPlan): object {
  if (!plan.can(resource, 'list')) return {};
  const { parent, fields, search } = resource;
  const sent = fields.filter(({ readOnly }) => !readOnly);
  return {
    pages: hasSiblings(resource),
    cursor: hasSiblings(resource) && !isFilter(resource, 'after'),
    apart: parent && hasSiblings(parent) && { title: `is not listed under another ${parent.name}` },
    filters: sent
      .filter(({ filter }) => filter)
      .map(({ name, references }) => ({
        title: `is filtered by ${name}`,
        name,
        isReference: references !== undefined,
        among: `${name}[in]`,
        unequal: `${name}[ne]`,
      })),
    searches: search
      .filter((name) => sent.some((field) => field.name === name))
      .map((name) => ({ title: `is found by a word in ${name}`, name })),
  };
}

function constraintsView(resource: Resource, plan: TestPlan): object {
  const { fields, unique, references } = resource;
  const sent = plan.can(resource, 'create') ? fields.filter(({ readOnly }) => !readOnly) : [];
  const keyOf = (names: string[]): object => ({
    title: `rejects a taken ${names.join(' and ')} (${plan.statuses.conflict})`,
    names,
  });
  return {
    keys: [
      ...uniqueNames(sent).map((name) => ({
        ...keyOf([name]),
        name,
        isReference: references.some(({ field }) => field.name === name),
      })),
      ...unique
        .filter((names) => names.every((name) => sent.some((field) => field.name === name)))
        .map(keyOf),
    ],
    references: references
      .filter(({ field }) => !field.readOnly)
      .map((reference) => referenceView(reference, resource, plan)),
  };
}

function referenceView(reference: Reference, resource: Resource, plan: TestPlan): object {
  const { field, target, isList, name: included } = reference;
  const remove = plan.find(target, 'delete');
  return {
    name: field.name,
    isList,
    dangles: plan.can(resource, 'create') && {
      title: `rejects a ${field.name} that names nothing (${plan.statuses.invalid})`,
      length: isList && (field.schema.minItems || 1),
    },
    includes: included !== undefined &&
      plan.can(resource, 'get') && { title: `includes its ${included}`, name: included },
    remove: remove && plan.callOf(remove),
    onDelete: remove && onDeleteView(reference, resource, plan),
  };
}

function onDeleteView(reference: Reference, resource: Resource, plan: TestPlan): object | false {
  const { name, onDelete = 'restrict', writeOnly } = reference.field;
  if (onDelete === 'restrict') {
    const title = `keeps the row that ${name} names (${plan.statuses.conflict})`;
    return plan.can(resource, 'create') && { title, restricts: true };
  }
  if (!plan.can(resource, 'get') || !plan.can(reference.target, 'delete')) return false;
  if (cascades(reference)) return { title: `is deleted with its ${name}`, cascades: true };
  return !writeOnly && { title: `loses a deleted ${name}` };
}

/** A unique field that no request sets has its default in every row, so there can be only one. */
function hasSiblings({ fields, unique }: Resource): boolean {
  const fixed = fields.filter(({ readOnly, schema }) => readOnly && schema.default != null);
  const isFixed = (name: string): boolean => fixed.some((field) => field.name === name);
  return !fixed.some((field) => field.unique) && !unique.some((names) => names.every(isFixed));
}

/** Restoring needs both rules. A test's caller has every scope, and one role that may delete. */
function deleterMayRead(resource: Resource): boolean {
  const { get, delete: remove } = resource.access;
  if (typeof get === 'string' || get.scopes.length > 0) return true;
  const needsRole = typeof remove === 'object' && remove.scopes.length === 0;
  const highest = resourceAndAncestors(resource).flatMap(({ roles }) => roles.slice(0, 1));
  const isReader = (role: string): boolean => get.roles.includes(role);
  return needsRole ? remove.roles.every(isReader) : highest.some(isReader);
}
