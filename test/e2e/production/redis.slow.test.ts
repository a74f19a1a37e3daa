import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import tls from 'node:tls';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { certificate } from '../../support/certificate.js';
import { noRedisServer, PrivateRedis, redisVariables } from '../../support/redis.js';
import { User } from '../../support/users.js';
import { instance, logged, PATIENCE, untilLogged } from './shop.js';

const LOST = 'Redis is unreachable; going on without it';

describe.skipIf(noRedisServer)('Redis', () => {
  let server: PrivateRedis;
  let admin: Redis;
  beforeAll(async () => {
    server = await PrivateRedis.start();
    admin = new Redis(server.url);
  });
  afterAll(async () => {
    admin.disconnect();
    await server.stop();
  });

  it.for([
    ['is full', ['config', 'set', 'maxmemory', '1'], ['config', 'set', 'maxmemory', '0']],
    [
      'rejects deletes',
      ['acl', 'setuser', 'default', '-del'],
      ['acl', 'setuser', 'default', '+del'],
    ],
  ] as const)(
    'that %s keeps its connection, and nothing stale is served',
    async ([, disrupt, restore]) => {
      const service = await instance(redisVariables(server.url));
      const user = User.issued(service);
      const list = async () => {
        const { data, headers } = await user.call('GET', '/orders');
        return [data.total, headers.get('x-cache')];
      };
      await expect.poll(list, PATIENCE).toEqual([0, 'HIT']);

      await admin.call(...(disrupt as unknown as [string]));
      for (const total of [1, 2, 3]) {
        await user.create('/orders', { name: 'a' });
        expect(await list()).toEqual([total, 'MISS']);
      }
      await untilLogged(service, 'confirmed', 3);
      await admin.call(...(restore as unknown as [string]));
      expect((await list())[0]).toBe(3);
      await expect.poll(list, PATIENCE).toEqual([3, 'HIT']);
      expect(logged(service, LOST)).toEqual([]);
      expect(logged(service, 'Redis rejects commands; going on without it')).toHaveLength(1);
    },
  );

  it('that stalls as it takes a job does not have it run twice', async () => {
    const service = await instance(redisVariables(server.url));
    await admin.call('client', 'pause', '2500', 'write');
    await User.issued(service).create('/orders', { name: 'a' });
    await untilLogged(service, 'confirmed');
    await expect.poll(() => admin.keys('*:bull:jobs:wait'), PATIENCE).toEqual([]);
    await service.stop('SIGINT');
    expect(logged(service, 'confirmed')).toHaveLength(1);
    expect(logged(service, 'Redis did not take a job, so it runs in this process')).toEqual([]);
  });

  it('over TLS is told its name on every connection, and an unknown CA gets a hint', async () => {
    const { cert, key } = await certificate();
    const names: unknown[] = [];
    const front = tls.createServer(
      { cert: fs.readFileSync(cert), key: fs.readFileSync(key) },
      (socket) => {
        names.push(socket.servername);
        const back = net.connect(server.port, '127.0.0.1').on('error', () => socket.destroy());
        socket
          .on('error', () => back.destroy())
          .pipe(back)
          .pipe(socket);
      },
    );
    await once(front.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void front.close());
    const variables = redisVariables(
      `rediss://localhost:${(front.address() as net.AddressInfo).port}`,
    );

    const service = await instance({ ...variables, NODE_EXTRA_CA_CERTS: cert });
    expect((await service.call('GET', '/health')).status).toBe(200);
    await expect.poll(() => names, PATIENCE).toEqual(Array(4).fill('localhost'));

    const wary = await instance(variables);
    await untilLogged(wary, LOST);
    expect(logged(wary, LOST)[0].hint).toContain('NODE_EXTRA_CA_CERTS');
  });
});
