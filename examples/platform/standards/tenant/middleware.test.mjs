import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startStandard } from 'stdgen/standard/test';

const standard = await startStandard(import.meta.dirname);
after(standard.stop);

const caller = { id: 'user-1', claims: { tenants: ['acme'] } };

test('gives the tenant to operations, and passes it on', async () => {
  const { env } = await standard.request({ caller, headers: { 'X-Tenant': 'acme' } });
  assert.equal(env.tenant, 'acme');
  assert.equal(env.outboundHeaders()['x-tenant'], 'acme');
});

test("rejects a request with no tenant, or with one that is not the caller's", async () => {
  const none = await standard.request({ caller });
  const other = await standard.request({ caller, headers: { 'X-Tenant': 'other' } });
  assert.deepEqual([none.code, other.code], ['tenant/missing', 'auth/forbidden']);
});
