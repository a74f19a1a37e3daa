// Chooses the tests for single operations. Their bodies are in `templates/service/test/parts/`.
import { pathNamesOf } from '../../model/api/within.js';
import { isJson, type Operation } from '../../model/operation.js';
import { admitsNobody, subjectOf } from '../../model/permissions.js';
import { render } from '../templates.js';
import type { TestPlan } from './plan.js';

/** The rejections that are no matter of access and, for a custom operation, a success. */
export function operationTests(operation: Operation, plan: TestPlan): string {
  const { id, access, body, parameters, responses, implementation } = operation;
  const isOpen = !admitsNobody(operation);
  const canBeInvalid =
    body?.content.some(isJson) || parameters.some((each) => each.required && each.in === 'query');
  const rejects = {
    forged: access !== 'public',
    rowParams: rowParamsOf(operation),
    invalid: canBeInvalid && isOpen && plan.isValidated(operation) && plan.statuses.invalid,
  };
  const statuses = responses.map(({ status }) => status).join(', ');
  return render('test/parts/operation.ts', {
    ...plan.callOf(operation),
    succeeds: implementation.kind === 'custom' && isOpen && { statuses },
    rejects: Object.values(rejects).some(Boolean) && { title: `rejects a bad ${id}`, ...rejects },
  });
}

export function accountTests(plan: TestPlan): string {
  const routes = plan.service.operations.filter(
    ({ implementation }) => implementation.kind === 'account',
  );
  return render('test/parts/accounts.ts', {
    ...Object.fromEntries(routes.map((each) => [each.id, plan.callOf(each)])),
    isValidated: routes.some((each) => each.id === 'register' && plan.isValidated(each)),
    statuses: plan.statuses,
  });
}

/** The parameters that name the innermost row in the path, if it has one. */
function rowParamsOf(operation: Operation): string[] | undefined {
  const { row } = subjectOf(operation);
  if (!row) return undefined;
  const names = row.key ? pathNamesOf(row) : [row.idParam];
  return names.filter((name) => operation.path.includes(`{${name}}`));
}
