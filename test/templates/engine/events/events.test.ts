import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { createSigner } from 'fast-jwt';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { WebSocket, type ClientOptions } from 'ws';
import { builtProject } from '../../../support/build.js';
import { scratchFolder } from '../../../support/project.js';
import { dropKeys, noRedis, redisVariables } from '../../../support/redis.js';
import { JWT_SECRET, start, type RunningService } from '../../../support/service.js';
import { User } from '../../../support/users.js';

const api = `
resources:
  Room:
    events: true
    roles: [owner, guest]
    fields: { name: { type: string }, pin: { type: string, writeOnly: true, optional: true } }
  Message:
    parent: Room
    events: true
    fields: { text: { type: string } }
  Diary:
    events: true
    fields: { text: { type: string } }
  Silent:
    fields: { text: { type: string } }
`;

const custom = {
  'hooks/message.ts': `import { err, forbidden } from '../../domain/index.js';
export const hooks = { afterCreate: (_env, { row }) => (row.text === 'rolled back' ? err(forbidden()) : undefined) };
`,
};

class Listener {
  readonly events: any[] = [];
  readonly socket: WebSocket;
  readonly closed: Promise<number>;

  constructor(service: RunningService, greeting?: string, options?: ClientOptions) {
    this.socket = new WebSocket(`${service.origin.replace('http', 'ws')}/ws`, options);
    this.socket.on('open', () => greeting !== undefined && this.socket.send(greeting));
    this.socket.on('message', (message) => this.events.push(JSON.parse(String(message))));
    this.socket.on('error', () => {});
    this.closed = new Promise((resolve) => this.socket.on('close', resolve));
  }

  static async subscribed(
    service: RunningService,
    token: string | undefined,
    options?: ClientOptions,
  ) {
    const listener = new Listener(service, JSON.stringify({ token }), options);
    await once(listener.socket, 'ping');
    return listener;
  }

  /** What came before an event of the user's own, which shows that nothing more is on its way. */
  async heard(user: User): Promise<string[]> {
    const { id } = await user.create('/diaries', { text: 'end' });
    await vi.waitFor(() => expect(this.events.at(-1)?.data.id).toBe(id), 10_000);
    return this.events
      .slice(0, -1)
      .map(({ resource, action, data }) => `${resource} ${action} ${data.name ?? data.text}`);
  }
}

let dir: string;
let service: RunningService;
beforeAll(async () => {
  dir = (await builtProject({ api, custom })).service();
  service = await start(dir);
});
afterAll(() => service.stop());

async function expectOnlyReadersHear(writer: RunningService, listening: RunningService) {
  const [owner, guest, outsider] = [User.issued(writer), User.issued(writer), User.issued(writer)];
  const [toOwner, toGuest, toOutsider] = await Promise.all(
    [owner, guest, outsider].map(({ token }) => Listener.subscribed(listening, token)),
  );

  const created = await owner.create('/rooms', { name: 'A', pin: '1234' });
  const room = `/rooms/${created.id}`;
  await owner.create(`${room}/members`, { user_id: guest.id, role: 'guest' });
  const { id } = await owner.create(`${room}/messages`, { text: 'hello' });
  await owner.call('POST', `${room}/messages`, { text: 'rolled back' });
  await owner.call('DELETE', `${room}/messages/${id}`);
  await owner.call('DELETE', `${room}/members/${guest.id}`);
  await owner.call('PATCH', room, { name: 'B' });
  await owner.create('/silents', { text: 'no events' });
  await owner.call('DELETE', room);

  const shared = ['Message created hello', 'Message deleted hello'];
  expect(await toOwner!.heard(owner)).toEqual([
    'Room created A',
    ...shared,
    'Room updated B',
    'Room deleted B',
  ]);
  expect(await toGuest!.heard(guest)).toEqual(shared);
  expect(await toOutsider!.heard(outsider)).toEqual([]);
  expect(toOwner!.events[0]).toEqual({ resource: 'Room', action: 'created', data: created });
}

it('sends each committed write to those who may read the row just then', () =>
  expectOnlyReadersHear(service, service));

it.skipIf(noRedis)('carries events to another instance through Redis', async () => {
  const variables = {
    ...redisVariables(),
    DATABASE_URL: `sqlite:${path.join(scratchFolder(), 'shared.db')}`,
  };
  const [one, two] = await Promise.all([start(dir, variables), start(dir, variables)]);
  try {
    await expectOnlyReadersHear(one, two);
    await expectOnlyReadersHear(one, one);
  } finally {
    await Promise.all([one.stop(), two.stop(), dropKeys(variables)]);
  }
});

describe.concurrent('closing', () => {
  const tokenFor = (seconds: number) =>
    createSigner({ key: JWT_SECRET })({ sub: 'a', exp: Math.ceil(Date.now() / 1000) + seconds });

  it.for([
    ['a bad token', () => '{"token":"nonsense"}'],
    ['an expired token', () => JSON.stringify({ token: tokenFor(-600) })],
    ['a token that expires meanwhile', () => JSON.stringify({ token: tokenFor(2) })],
    ['no JSON', () => 'hello'],
    ['no token in time', () => undefined],
  ] as const)('closes with 4001 for %s', async ([, greeting], { expect }) => {
    expect(await new Listener(service, greeting()).closed).toBe(4001);
  });

  it('closes with 1009 for too large a message', async ({ expect }) => {
    expect(await new Listener(service, 'x'.repeat(20_000)).closed).toBe(1009);
  });

  it('drops a client that misses a heartbeat, and closes the others on a stop', async ({
    expect,
  }) => {
    const hasty = await start(dir, { WS_HEARTBEAT_MS: '1500' });
    const alive = await Listener.subscribed(hasty, tokenFor(600));
    const dead = await Listener.subscribed(hasty, tokenFor(600), { autoPong: false });
    expect(await dead.closed).toBe(1006);
    expect(await hasty.stop()).toBe(0);
    expect(await alive.closed).toBe(1001);
  });
});

it('drops a slow reader', async () => {
  const user = User.issued(service);
  const slow = await Listener.subscribed(service, user.token);
  slow.socket.pause();
  // More than the kernel's buffers and the service's backlog hold together.
  const count = 24;
  for (let sent = 0; sent < count; sent++)
    await user.create('/diaries', { text: 'x'.repeat(900_000) });
  slow.socket.resume();
  expect(await slow.closed).toBe(1006);
  expect(slow.events.length).toBeLessThan(count);
});

it('serves a request that offers some other upgrade as plain HTTP', async () => {
  const headers = { connection: 'Upgrade', upgrade: 'h2c' };
  const [response] = await once(http.get(`${service.origin}/health`, { headers }), 'response');
  expect(response.resume().statusCode).toBe(200);
});
