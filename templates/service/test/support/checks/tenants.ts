import { expect } from 'vitest';
import { rowCall, type ValidCall } from './calls.js';
import type { ResourceChecks } from './resources.js';

const ACTIONS = ['list', 'get', 'history', 'replace', 'update', 'delete', 'restore'] as const;

/** The row's own creator, who has every role and scope, calls with another tenant and with none. */
export async function apart(check: ResourceChecks, claim: string): Promise<void> {
  const row = await check.factory.create(check.name);
  const of = (call: ValidCall, tenant: string | null): ValidCall => ({
    ...call,
    by: { ...call.by, claims: { ...call.by.claims, [claim]: tenant } },
  });
  for (const action of ACTIONS.filter((each) => check.facts.operations[each])) {
    const call = await rowCall(check, action, row);
    await check.expectError(of(call, null), 403, 'auth/forbidden');
    const { operation, input, by } = of(call, 'another-tenant');
    const { status, data } = await check.service.call(operation, input, by);
    if (action === 'list' && status === 200) expect(data).toMatchObject({ total: 0, items: [] });
    else if (!check.service.subject.closed?.includes(operation))
      expect(status, operation).toBe(404);
  }
}
