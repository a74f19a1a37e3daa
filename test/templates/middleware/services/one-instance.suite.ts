import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { RunningService } from '../../../support/service.js';
import { tokenOf } from '../apps/support.js';
import { owner, read, register, startClubs } from './support.js';

describe('one instance', () => {
  let service: RunningService;
  const origin = 'https://app.example.com';
  beforeAll(async () => {
    service = await startClubs({ ALLOWED_ORIGINS: origin });
  });
  afterAll(() => service.stop());

  it('caches a list for each user, behind the access check', async () => {
    const [ann, bob] = [await owner(service), await owner(service)];
    const idsOf = async (token: string) => {
      const { data, cache } = await read(service, '/api/clubs', token);
      return [cache, ...data.items.map(({ id }: any) => `/api/clubs/${id}`)];
    };
    expect(await idsOf(ann.token)).toEqual(['MISS', ann.club]);
    expect(await idsOf(bob.token)).toEqual(['MISS', bob.club]);
    await service.call('POST', '/api/auth/login', { json: ann.credentials });
    expect(await idsOf(tokenOf({ sub: ann.id, jti: 'renewed' }))).toEqual(['HIT', ann.club]);
    expect((await read(service, '/api/clubs')).status).toBe(401);

    const json = { user_id: bob.id, role: 'member' };
    await service.call('POST', `${ann.club}/members`, { token: ann.token, json });
    expect(await idsOf(bob.token)).toEqual(['MISS', ann.club, bob.club]);
    await read(service, `${ann.club}/notes`, bob.token);
    const hit = await read(service, `${ann.club}/notes`, bob.token);
    expect([hit.cache, hit.body.meta.request_id]).toEqual(['HIT', hit.headers.get('x-request-id')]);
    await service.call('DELETE', `${ann.club}/members/${bob.id}`, { token: ann.token });
    expect((await read(service, `${ann.club}/notes`, bob.token)).status).toBe(403);
    expect(await idsOf(bob.token)).toEqual(['MISS', bob.club]);
  });

  it('ends the cache after a custom write that touches no table', async () => {
    const token = tokenOf();
    await read(service, '/api/tally', token);
    expect(await read(service, '/api/tally', token)).toMatchObject({
      cache: 'HIT',
      data: { count: 0 },
    });
    await service.call('POST', '/api/tally', { token });
    expect((await read(service, '/api/tally', token)).data).toEqual({ count: 1 });
  });

  it('replays a write whatever the order of its keys, but never a login', async () => {
    const [ann, bob] = [await owner(service), await register(service)];
    const headers = { 'idempotency-key': 'k' };
    const add = (json: object) =>
      service.call('POST', `${ann.club}/members`, { token: ann.token, headers, json });
    const first = await add({ user_id: bob.id, role: 'member' });
    expect(await add({ role: 'member', user_id: bob.id })).toMatchObject({
      status: 201,
      data: first.data,
    });
    expect((await add({ user_id: bob.id, role: 'owner' })).status).toBe(422);

    const login = async () =>
      (await service.call('POST', '/api/auth/login', { headers, json: ann.credentials })).data;
    expect((await login()).refresh_token).not.toBe((await login()).refresh_token);
  });

  it('rolls back an operation that runs out of time, and counts it by template', async () => {
    const { token, club } = await owner(service);
    expect((await service.call('POST', `${club}/stall`, { token })).code).toBe('service/timeout');
    expect((await service.call('PATCH', club, { token, json: {} })).data.name).toBe('Chess');
    expect(service.logLines().filter(({ level }) => level === 'error')).toEqual([]);
    expect((await service.call('GET', '/metrics')).text).toContain(
      'http_errors_total{code="service/timeout",route="/api/clubs/{club_id}/stall"} 1',
    );
  });

  it('keeps the password hash out of an account that a hand-written route sends', async () => {
    const { id, token } = await owner(service);
    const { data } = await read(service, `/users/${id}`, token);
    expect(Object.keys(data)).toEqual(['id', 'email', 'created_at', 'updated_at']);
  });

  it('rejects input that a built-in operation cannot use, also where validation does not apply', async () => {
    const { token, club } = await owner(service);
    const requests: [string, string, unknown?][] = [
      ['POST', '/api/auth/register', { email: 1 }],
      ['POST', '/api/auth/refresh', { refresh_token: 5 }],
      ['POST', '/api/auth/logout', null],
      ['POST', `${club}/notes`, null],
      ['POST', `${club}/notes/batch`, {}],
      ['POST', `${club}/members`, { role: 'member' }],
      ['GET', `${club}/members?page=x`],
      ['GET', `${club}/notes?page=0`],
      ['GET', `${club}/notes?sort=_creator`],
      ['GET', `${club}/notes?sort=a&sort=b`],
      ['GET', `${club}/notes?size=101`],
      ['GET', `${club}/notes?text=a&text=b`],
    ];
    for (const [method, path, json] of requests) {
      const { code } = await service.call(method, path, { token, json });
      expect([path, code]).toEqual([path, 'validation/failed']);
    }
  });

  it('replays a write whose commit seemed to fail', async () => {
    const { token, club } = await owner(service);
    await service.call('POST', '/lose-a-commit', { token });
    const options = { token, headers: { 'idempotency-key': 'k' }, json: { text: 'once' } };
    const add = async () => (await service.call('POST', `${club}/notes`, options)).status;
    expect([await add(), await add()]).toEqual([503, 201]);
    expect((await read(service, `${club}/notes`, token)).data.total).toBe(1);
  });

  it('handles the preflight of an operation that cors selects by id', async () => {
    const headers = { origin, 'access-control-request-method': 'DELETE' };
    expect((await service.call('OPTIONS', '/api/clubs/1', { headers })).status).toBe(204);
    expect((await service.call('OPTIONS', '/api/tally', { headers })).status).toBe(401);
  });
});
