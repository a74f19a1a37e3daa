import { expect } from 'vitest';
import { rowCall } from './calls.js';
import type { ResourceChecks } from './resources.js';

export async function restore(check: ResourceChecks): Promise<void> {
  const row = await check.factory.create(check.name);
  const remove = await rowCall(check, 'delete', row);
  await check.expectOk(remove);
  await check.expectError(remove, 404, 'resource/not_found');

  const { data } = await check.expectOk({
    ...remove,
    operation: check.facts.operations.restore ?? '',
  });
  expect(data).toMatchObject({ id: row.id, created_at: row.data.created_at });
  expect((await check.expectOk(remove)).status).toBe(204);
}
