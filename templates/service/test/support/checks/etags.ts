import { expect } from 'vitest';
import { rowCall, withHeaders } from './calls.js';
import type { ResourceChecks } from './resources.js';

export async function notModified(check: ResourceChecks): Promise<void> {
  const read = await rowCall(check, 'get', await check.factory.create(check.name));
  const { etag } = (await check.expectOk(read)).headers;
  const again = await check.expectOk(withHeaders(read, { 'If-None-Match': etag }));
  // A hook may put something new in each response, which then has another ETag.
  expect(again.status).toBe(again.headers.etag === etag ? 304 : 200);
}

export async function stale(check: ResourceChecks): Promise<void> {
  const row = await check.factory.create(check.name);
  const { etag } = (await check.expectOk(await rowCall(check, 'get', row))).headers;
  const call = await rowCall(check, 'update', row);
  const write = withHeaders({ ...call, input: { ...call.input, body: {} } }, { 'If-Match': etag });
  await check.expectOk(write);
  await check.expectError(write, 412, 'resource/precondition_failed');
}
