import { expect } from 'vitest';
import type { Fields } from '../http/response.js';
import { rowCall } from './calls.js';
import type { ResourceChecks } from './resources.js';

export async function recorded(check: ResourceChecks): Promise<void> {
  const row = await check.factory.create(check.name);
  const { data } = await check.expectOk<{ items: Fields[] }>(await rowCall(check, 'history', row));
  const by = check.service.subject.credentials ? { by: row.owner.id } : {};
  expect(data.items[0]).toMatchObject({ action: 'created', ...by });
}
