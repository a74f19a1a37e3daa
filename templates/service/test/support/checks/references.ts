import { expect } from 'vitest';
import type { Row } from '../factory.js';
import { rowCall, withQuery } from './calls.js';
import type { ResourceChecks } from './resources.js';

export async function include(check: ResourceChecks, field: string, name: string): Promise<void> {
  const row = await check.rowWith(field);
  const call = withQuery(await rowCall(check, 'get', row), { include: name });
  const { data } = await check.expectOk(call);
  expect([data[name]].flat()[0]).toMatchObject({ id: row.target?.id });
}

export async function cascade(check: ResourceChecks, field: string): Promise<void> {
  const row = await check.rowWith(field);
  const read = await rowCall(check, 'get', row);
  await check.expectOk(await rowCall(check, 'delete', row.target as Row));
  await check.expectError(read, 404, 'resource/not_found');
}

export async function setNull(check: ResourceChecks, field: string): Promise<void> {
  const row = await check.rowWith(field);
  await check.expectOk(await rowCall(check, 'delete', row.target as Row));
  const { data } = await check.expectOk(await rowCall(check, 'get', row));
  expect(data[field]).toEqual(Array.isArray(row.data[field]) ? [] : null);
}
