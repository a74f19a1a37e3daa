import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { shiftedClock } from '../../../support/clock.js';
import { databases } from '../../../support/postgres.js';
import { scratchFolder } from '../../../support/project.js';
import { dropKeys, noRedis, redisVariables } from '../../../support/redis.js';
import { start } from '../../../support/service.js';
import { accountsService, Person } from './support.js';

let dir: string;
beforeAll(async () => void (dir = await accountsService(['idempotency'])));

async function instance(variables: Record<string, string> = {}) {
  const service = await start(dir, { TRUST_PROXY: '1', ...variables });
  onTestFinished(async () => void (await service.stop()));
  return service;
}

function bytesIn(folder: string): Buffer {
  return Buffer.concat(
    fs.readdirSync(folder).map((file) => fs.readFileSync(path.join(folder, file))),
  );
}

/** How many of `count` calls, sent at once, get each status. */
async function tally(count: number, call: (index: number) => Promise<{ status: number }>) {
  const counts: Record<number, number> = {};
  const responses = await Promise.all(Array.from({ length: count }, (_, index) => call(index)));
  for (const { status } of responses) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}

describe('wrong passwords', () => {
  it('stop one client at ten, alike for an address with no account, and not the owner', async () => {
    const service = await instance();
    const [ann, nobody] = [await Person.at(service), new Person(service)];
    for (const each of [ann, nobody]) {
      expect(await tally(15, () => each.login('wrong'))).toEqual({ 401: 10, 429: 5 });
    }
    const { status, headers } = await ann.login();
    expect([status, Number(headers.get('retry-after')) > 0]).toEqual([429, true]);
    ann.address = '192.0.2.1';
    expect((await ann.login()).status).toBe(200);
  });

  it('stop all clients at a hundred, until the password is reset', async () => {
    const ann = await Person.at(await instance());
    const guess = (index: number) => {
      ann.address = `192.0.2.${index}`;
      return ann.login('wrong');
    };
    expect(await tally(105, guess)).toEqual({ 401: 100, 429: 5 });
    expect((await ann.login()).status).toBe(429);
    await ann.reset(await ann.forget());
    expect((await ann.login('a new password')).status).toBe(200);
  });

  it('count only in a row, and right ones never', async () => {
    const ann = await Person.at(await instance());
    expect(await tally(9, () => ann.login('wrong'))).toEqual({ 401: 9 });
    expect(await tally(25, () => ann.login())).toEqual({ 200: 25 });
    const body = { current_password: 'wrong', password: 'a new password' };
    const change = () => ann.send('POST', '/auth/change-password', body);
    expect(await tally(11, change)).toEqual({ 401: 10, 429: 1 });
  });

  it.skipIf(noRedis)('count across instances with Redis', async () => {
    const redis = redisVariables();
    onTestFinished(() => dropKeys(redis));
    const services = [await instance(redis), await instance(redis)];
    const nobody = new Person(services[0]!);
    const guess = (index: number) => {
      nobody.service = services[index % 2]!;
      return nobody.login('wrong');
    };
    expect(await tally(16, guess)).toEqual({ 401: 10, 429: 6 });
  });

  it.skipIf(noRedis)('are forgotten by every instance after a right one', async () => {
    const variables = { ...redisVariables(), DATABASE_URL: await databases[0]!.freshUrl() };
    onTestFinished(() => dropKeys(variables));
    const [one, other] = [await instance(variables), await instance(variables)];
    const ann = await Person.at(one);
    for (let round = 0; round < 12; round++) {
      ann.service = one;
      expect((await ann.login('wrong')).status).toBe(401);
      ann.service = other;
      expect((await ann.login()).status).toBe(200);
    }
  });
});

it('limits requests for a reset by address and by client, and resets by client', async () => {
  const service = await instance();
  const [ann, bob, eve] = [await Person.at(service), new Person(service), new Person(service)];
  const forgot = (by: Person, email: string) => by.send('POST', '/auth/forgot-password', { email });
  for (const each of [ann, bob]) {
    expect(await tally(7, () => forgot(each, each.email))).toEqual({ 204: 5, 429: 2 });
  }
  expect(await tally(22, (index) => forgot(eve, `${index}@example.com`))).toEqual({
    204: 20,
    429: 2,
  });
  expect(await tally(22, () => eve.reset('a guess'))).toEqual({ 401: 20, 429: 2 });
  await service.stop();
  expect(ann.mails()).toHaveLength(5);
});

it('stores a reset token only as a hash, for thirty minutes', async () => {
  const folder = scratchFolder();
  const DATABASE_URL = `sqlite:${path.join(folder, 'test.db')}`;
  const ann = await Person.at(await instance({ DATABASE_URL }));
  const token = await ann.forget();
  expect([ann.email, token].map((text) => bytesIn(folder).includes(text))).toEqual([true, false]);

  for (const [minutes, status] of [
    [31, 401],
    [28, 204],
  ] as const) {
    ann.service = await instance({ DATABASE_URL, ...shiftedClock(Date.now() + minutes * 60_000) });
    expect((await ann.reset(token)).status).toBe(status);
  }
});

it('keeps the tokens of a custom operation out of what idempotency stores', async () => {
  const folder = scratchFolder();
  const service = await instance({ DATABASE_URL: `sqlite:${path.join(folder, 'test.db')}` });
  const json = { method: 'issueTokens', values: [(await Person.at(service)).id] };
  const issue = () =>
    service.call('POST', '/api/v1/call', { json, headers: { 'idempotency-key': 'a' } });
  const { refresh_token } = (await issue()).data.value;
  expect((await issue()).status).toBe(409);
  expect(bytesIn(folder).includes(refresh_token)).toBe(false);
});
