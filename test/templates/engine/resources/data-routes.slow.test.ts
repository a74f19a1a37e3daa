import { once } from 'node:events';
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { builtProject } from '../../../support/build.js';
import { databases } from '../../../support/postgres.js';
import { start, type RunningService } from '../../../support/service.js';
import { User } from '../../../support/users.js';
import { billing } from './billing.js';

let dir: string;
beforeAll(async () => {
  dir = (await builtProject(billing)).service();
});

const problems = ({ body }: any) =>
  body.error?.details.map(({ field, code }: any) => `${field} ${code}`);

describe.for(databases.filter(({ available }) => available))('on $name', ({ freshUrl }) => {
  let service: RunningService;
  beforeAll(async () => {
    service = await start(dir, { DATABASE_URL: await freshUrl(), LOG_LEVEL: 'debug' });
  });
  afterAll(() => service.stop());

  const as = ({ id }: { id: string }, claims: object) =>
    Object.assign(User.issued(service, { sub: id, ...claims }), { id });
  /** An organisation of a new tenant, with its owner and a clerk. */
  async function world() {
    const org_id = randomUUID();
    const member = async () => as(await User.registered(service, {}), { org_id });
    const [owner, clerk] = [await member(), await member()];
    await owner.create('/orgs', { slug: 'Acme' });
    await owner.create('/orgs/acme/members', { user_id: clerk.id, role: 'clerk' });
    const add = (kind: string, body = {}) => owner.create(`/orgs/acme/${kind}`, body);
    const read = (path: string, by = owner) => by.call('GET', `/orgs/acme/${path}`);
    return { org_id, owner, clerk, add, read };
  }

  describe('include', () => {
    it('embeds only what a get would return to this caller', async () => {
      const { clerk, add, read } = await world();
      const customers = [];
      for (const name of ['Ada', 'Masked', 'Guarded'])
        customers.push(await add('customers', { name, pin: '1234' }));
      for (const { id } of customers) await add('invoices', { customer_id: id });
      const embedded = async (by?: User) =>
        (await read('invoices?include=customer', by)).data.items.map(
          ({ customer }: any) => customer,
        );
      expect(await embedded()).toEqual([customers[0], { ...customers[1], name: '***' }, null]);
      expect(await embedded(clerk)).toEqual([null, null, null]);
      expect(customers[0]).not.toHaveProperty('pin');
    });

    it('makes as many queries for twenty rows as for one, also when writing references', async () => {
      const { owner, add, read } = await world();
      const statements = async (response: Promise<any>) => {
        const { body, status } = await response;
        expect(status).toBeLessThan(300);
        const marker = (await read('tags?page=' + (1 + service.output.length))).body.meta
          .request_id;
        await vi.waitFor(() => expect(service.output).toContain(marker));
        return service
          .logLines()
          .filter(({ sql, request_id }) => sql && request_id === body.meta.request_id).length;
      };
      const tags: string[] = [];
      const writes: number[] = [];
      for (let count = 0; count < 20; count++) {
        tags.push((await add('tags', { related: tags.slice(0, 1) })).id);
        if (count === 0) tags.push((await add('tags', { related: tags })).id);
        const customer_id = (await add('customers', { name: 'Ada' })).id;
        writes.push(
          await statements(owner.call('POST', '/orgs/acme/invoices', { customer_id, tags })),
        );
      }
      const reading = (size: number) =>
        statements(read(`invoices?include=customer,tags.related&after=&size=${size}`));
      expect(await reading(20)).toBe(await reading(1));
      expect(new Set(writes).size).toBe(1);
      expect(writes[0]).toBeGreaterThan(3);
    });

    it('embeds an account only for its owner', async () => {
      const { owner, clerk } = await world();
      for (const { id } of [owner, clerk])
        await owner.create('/users/me/notes', { text: 'a', reviewer_id: id });
      const { data, text } = await owner.call('GET', '/users/me/notes?include=reviewer');
      expect(data.items).toMatchObject([{ reviewer: { id: owner.id } }, { reviewer: null }]);
      expect(text).not.toContain('argon2');
    });
  });

  it("keeps an account's rows to it, and to whom the rule names", async () => {
    const { owner, clerk } = await world();
    const note = await owner.create('/users/me/notes', { text: 'a' });
    const path = `/users/${owner.id}/notes`;
    const statuses = [
      await clerk.call('GET', path),
      await clerk.call('POST', path, { text: 'b' }),
      await clerk.call('GET', `/users/me/notes/${note.id}`),
      await as(clerk, { scope: 'support' }).call('GET', `${path}/${note.id}`),
    ].map(({ status }) => status);
    expect([note.user_id, ...statuses]).toEqual([owner.id, 403, 403, 404, 200]);
  });

  it("lets no operator and no cursor get round a list's hooks", async () => {
    const { add, read } = await world();
    for (const name of ['Guarded', 'Masked']) await add('customers', { name });
    for (const query of ['name[in]=Guarded,Masked', 'after=', 'name[ne]=x']) {
      expect((await read(`customers?${query}`)).data.items).toMatchObject([{ name: '***' }]);
    }
  });

  it('rejects an operator on a filter that a hook checks only in where', async () => {
    const support = User.issued(service, { scope: 'support' });
    const list = (query: string) => support.call('GET', `/memos?${query}`);
    expect([(await list('name=secret')).status, (await list('name=a')).status]).toEqual([403, 200]);
    expect(problems(await list('name[in]=secret'))).toEqual(['name not_allowed']);
  });

  it('restores a row only for who may read it, and an earlier one by its id', async () => {
    const [support, other] = [User.issued(service, { scope: 'support' }), User.issued(service)];
    const hidden = async () => {
      const { id } = await support.create('/memos', { name: 'same' });
      expect((await other.call('DELETE', '/memos/same')).status).toBe(204);
      return id;
    };
    const [earlier, later] = [await hidden(), await hidden()];
    const restore = (by: User, name: string) => by.call('POST', `/memos/${name}/restore`);
    expect((await restore(other, 'same')).status).toBe(403);
    expect((await restore(support, 'same')).data.id).toBe(later);
    expect((await restore(support, earlier)).status).toBe(409);
    await support.call('PATCH', '/memos/same', { name: 'moved' });
    expect((await restore(support, earlier)).data.id).toBe(earlier);
  });

  it('names the limit that a query is past', async () => {
    const { read } = await world();
    const list = (count: number, separator: string) =>
      Array.from({ length: count }, (_, at) => at).join(separator);
    const cases = {
      [`invoices?year[in]=${list(100, ',')}`]: undefined,
      [`invoices?year[in]=${list(101, ',')}`]: ['year[in] too_many'],
      [`customers?q=${list(10, '+')}`]: undefined,
      [`customers?q=${list(11, '+')}`]: ['q too_many'],
      [`customers?q=${'a'.repeat(201)}`]: ['q too_long'],
      'invoices?include=tags.related.related': ['include too_deep'],
      'invoices?include=secret': ['include not_allowed'],
      'invoices?include=constructor': ['include not_allowed'],
      'invoices?sort=secret': ['sort not_allowed'],
      'invoices?sort=number,-number': ['sort duplicate'],
      'invoices?secret[starts_with]=a': ['secret[starts_with] unknown_field'],
      'invoices?total[gt]=1.001': ['total[gt] wrong_format'],
      'invoices?after=&page=2': ['page not_allowed'],
      'invoices?after=e30.x': ['after invalid_cursor'],
    };
    for (const [path, expected] of Object.entries(cases))
      expect(problems(await read(path)), path).toEqual(expected);
  });

  it('rejects a cursor with any one character altered', async () => {
    const { add, read } = await world();
    for (const number of [1, 2]) await add('invoices', { number });
    const { next } = (await read('invoices?sort=number&size=1&after=')).data;
    for (let at = 0; at < next.length; at++) {
      const altered = next.slice(0, at) + (next[at] === 'A' ? 'B' : 'A') + next.slice(at + 1);
      expect((await read(`invoices?sort=number&after=${altered}`)).status).toBe(422);
    }
  });

  it('gives each problem of a body a code', async () => {
    const { owner } = await world();
    const post = async (body: object) =>
      problems(await owner.call('POST', '/orgs/acme/invoices', body));
    expect(await post({ total: '-0.01', status: 'x', year: 'x', hue: 1 })).toEqual([
      'hue unknown_field',
      'year wrong_type',
      'total too_small',
      'status not_allowed',
    ]);
    expect(await post({ total: '1000000000000000.01' })).toEqual(['total too_large']);
    expect(await post({ total: 1.5 })).toEqual(['total wrong_type']);
    expect(await post({ total: '1'.repeat(17) })).toEqual(['total wrong_format']);
    expect(await post({ tags: [randomUUID()] })).toEqual(['tags not_found']);
    expect(problems(await owner.call('POST', '/orgs', { slug: '..' }))).toEqual([
      'slug not_allowed',
    ]);
  });

  it('keeps the meaning of filters named q, after and include', async () => {
    const { owner } = await world();
    const first = await owner.create('/legacies', { q: 'a b', after: 1, include: true });
    const second = await owner.create('/legacies', {
      q: 'a',
      after: 2,
      include: false,
      previous_id: first.id,
    });
    for (const query of ['q=a', 'after=2', 'include=false', 'after[gt]=1']) {
      expect((await owner.call('GET', `/legacies?${query}`)).data).toMatchObject({
        items: [second],
        total: 1,
      });
    }
    expect(
      (await owner.call('GET', `/legacies/${second.id}?include=previous`)).data.previous,
    ).toEqual(first);
  });

  it('names a row by any key, also for a custom operation', async () => {
    const { owner } = await world();
    const { headers, data } = await owner.call('POST', '/orgs', { slug: 'a/b ü?%' });
    const { data: found } = await service.call('GET', `${headers.get('location')}/peek`, {
      token: owner.token,
    });
    expect(found).toEqual(data);
    expect((await owner.call('GET', `/orgs/${data.id}`)).status).toBe(404);
  });

  it('records a history without writeOnly values', async () => {
    const { owner, add, read } = await world();
    const { id } = await add('invoices', { secret: 'hush', bank: { name: 'One', iban: 'hush' } });
    const patch = { secret: 'hush2', bank: { name: 'One', iban: 'hush2' }, total: '5' };
    const { body } = await owner.call('PATCH', `/orgs/acme/invoices/${id}`, patch);
    const { data, text } = await read(`invoices/${id}/history`);
    expect(data.items[1]).toEqual({
      at: expect.any(String),
      by: owner.id,
      action: 'updated',
      changes: { total: { from: '0.00', to: '5.00' } },
      request_id: body.meta.request_id,
    });
    expect(text).not.toContain('hush');
  });

  describe('ETags', () => {
    it('let one of many editors with the same ETag write', async () => {
      const { owner, add, read } = await world();
      const path = `invoices/${(await add('invoices')).id}`;
      const headers = { 'If-Match': (await read(`${path}?include=tags`)).headers.get('etag')! };
      const write = (number: number) =>
        number % 2
          ? owner.call('PATCH', `/orgs/acme/${path}`, { number }, { headers })
          : owner.call('POST', `/orgs/acme/${path}/send`, undefined, { headers });
      const responses = await Promise.all([1, 2, 3, 4, 5, 6].map(write));
      expect(responses.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412, 412, 412]);
      expect(
        (await owner.call('DELETE', `/orgs/acme/${path}`, undefined, { headers })).status,
      ).toBe(412);
    });

    it('leave an Idempotency-Key free after a 412', async () => {
      const { owner, add } = await world();
      const path = `/orgs/acme/invoices/${(await add('invoices')).id}`;
      const write = async (etag: string) => {
        const headers = { 'If-Match': etag, 'Idempotency-Key': 'k' };
        return (await owner.call('PATCH', path, { number: 1 }, { headers })).status;
      };
      expect([await write('"old"'), await write('*')]).toEqual([412, 200]);
    });

    it('change with an embedded row, and come after access, also from the cache', async () => {
      const { org_id, owner, add } = await world();
      const customer = await add('customers', { name: 'Ada' });
      const path = `/orgs/acme/invoices/${(await add('invoices', { customer_id: customer.id })).id}?include=customer`;
      const headers = {
        'If-None-Match': `"x", W/${(await owner.call('GET', path)).headers.get('etag')}`,
      };
      const cached = await owner.call('GET', path, undefined, { headers });
      expect([cached.status, cached.text, cached.headers.get('x-cache')]).toEqual([304, '', 'HIT']);
      expect(
        (await User.issued(service, { org_id }).call('GET', path, undefined, { headers })).status,
      ).toBe(403);
      await owner.call('PATCH', `/orgs/acme/customers/${customer.id}`, { name: 'Eve' });
      expect((await owner.call('GET', path, undefined, { headers })).data.customer.name).toBe(
        'Eve',
      );
    });
  });

  describe('tenants', () => {
    it('share no key, cache entry or idempotency key, even for one user', async () => {
      const { owner } = await world();
      const elsewhere = as(owner, { org_id: 7 });
      const post = (by: User) =>
        by.call('POST', '/orgs', { slug: 'same' }, { headers: { 'Idempotency-Key': 'k' } });
      const [one, other] = [await post(owner), await post(elsewhere)];
      expect([one.status, other.status, one.data.id === other.data.id]).toEqual([201, 201, false]);
      expect([
        (await owner.call('GET', '/orgs')).data.total,
        (await elsewhere.call('GET', '/orgs')).data.total,
      ]).toEqual([2, 1]);
    });

    it.for([undefined, '', null, true, ['a'], 'a\0', 'a'.repeat(256)])(
      'reject the claim %j',
      async (org_id) => {
        const { code } = await User.issued(service, { org_id }).call('GET', '/orgs/acme/invoices');
        expect(code).toBe('auth/forbidden');
      },
    );

    it('hear only their own events, and none of a hidden row', async () => {
      const { owner, add } = await world();
      const elsewhere = as(owner, { org_id: randomUUID() });
      const listen = async ({ token }: User) => {
        const [socket, heard] = [
          new WebSocket(`${service.origin.replace('http', 'ws')}/ws`),
          [] as string[],
        ];
        onTestFinished(() => socket.close());
        socket.on('open', () => socket.send(JSON.stringify({ token })));
        socket.on('message', (text) => {
          const { resource, action, data } = JSON.parse(String(text));
          heard.push(`${data.slug ?? resource} ${action}`);
        });
        await once(socket, 'ping');
        return heard;
      };
      const [own, foreign] = [await listen(owner), await listen(elsewhere)];
      const tag = await add('tags');
      const path = `/orgs/acme/invoices/${(await add('invoices', { tags: [tag.id] })).id}`;
      await owner.call('DELETE', path);
      await owner.call('DELETE', `/orgs/acme/tags/${tag.id}`);
      await owner.call('POST', `${path}/restore`);
      await owner.call('DELETE', '/orgs/acme');
      await elsewhere.create('/orgs', { slug: 'end' });
      await vi.waitFor(() => expect([own.length, foreign]).toEqual([5, ['end created']]));
      expect(own).toEqual([
        'Invoice created',
        'Invoice deleted',
        'Invoice restored',
        'Invoice deleted',
        'Acme deleted',
      ]);
    });
  });
});

it('checks a query itself where validation is off', async () => {
  const service = await start((await builtProject({ ...billing, standards: ['auth'] })).service());
  onTestFinished(async () => void (await service.stop()));
  const user = User.issued(service, { org_id: 'a' });
  await user.create('/orgs', { slug: 'acme' });
  for (const query of [
    'sort=secret',
    'year[gt]=x',
    'year[null]=x',
    'year[ne]=1&year[ne]=2',
    'include=a&include=b',
  ]) {
    expect((await user.call('GET', `/orgs/acme/invoices?${query}`)).status, query).toBe(422);
  }
  for (const body of [{ total: '1.001' }, { tags: 'x' }, { tags: [{}] }]) {
    expect((await user.call('POST', '/orgs/acme/invoices', body)).status).toBe(422);
  }
  const forged = await user.create('/orgs', { slug: 'b', _tenant: 'other', _deleted_at: 'now' });
  expect((await user.call('GET', '/orgs/b')).data).toEqual(forged);
});
