// examples/billing, built and run with the commands of its README.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { build } from '../../src/index.js';
import { shiftedClock } from '../support/clock.js';
import { databases } from '../support/postgres.js';
import { scratchFolder } from '../support/project.js';
import { JWT_SECRET, start, transpile, type RunningService } from '../support/service.js';
import { User } from '../support/users.js';
import { invoicing } from './billing-invoicing.js';
import { Example, logIn, openBooks, pay, register, WEBHOOK_SECRET } from './billing-support.js';

const example = new Example();
/** The service as it was before its data migration. */
const earlier = new Example();
let warnings = '';

const mails: any[] = [];
const mailServer = http.createServer(async (request, response) => {
  mails.push(await json(request));
  response.end();
});

beforeAll(async () => {
  await once(mailServer.listen(0, '127.0.0.1'), 'listening');
  await example.checkOut();
  for (const command of example.commands('Build it')) {
    const { stderr } = await example.run(command);
    if (command.includes('stdgen')) warnings += stderr;
  }
  await earlier.checkOut();
  fs.rmSync(path.join(earlier.service, 'src/custom/migrations'), { recursive: true });
  await build({ cwd: earlier.dir });
  await transpile(earlier.service);
}, 300_000);

afterAll(() => void mailServer.close());

const report = () => parse(example.read('artifacts/v1/gen/standardization-report.yaml'));

describe('the example', () => {
  it('builds with no warning, and so with stable imports only, and adopts no file', () => {
    expect(warnings).toBe('');
    expect(report().adopted ?? []).toEqual([]);
    expect(report().unimplemented).toEqual([]);
  });

  it('has at most 200 lines of TypeScript', async () => {
    const files = (await example.run('git ls-files "*.ts"')).stdout.split('\n');
    expect(files).toContain('service/test/custom/overrides.ts');
    expect(files.map(example.read, example).join('').match(/\n/g)!.length).toBeLessThanOrEqual(200);
  });

  it('passes verify, which reaches every operation', { timeout: 600_000 }, async () => {
    for (const command of example.commands('Verify it')) await example.run(command);
    expect(report().naturality).toMatchObject({ status: 'passed', operations_not_reached: [] });
  });

  it('leaves git clean', async () => {
    const { stdout } = await example.run('git ls-files --modified --others --exclude-standard');
    expect(stdout).toBe('');
  });
});

describe.each(databases)('on $name', ({ available, freshUrl }) => {
  if (!available) return it.skip('needs a server');

  const newSettings = async () => ({
    DATABASE_URL: await freshUrl(),
    JWT_SECRET,
    WEBHOOK_SECRET,
    MAIL_URL: `http://127.0.0.1:${(mailServer.address() as AddressInfo).port}/send`,
    PDF_FOLDER: scratchFolder(),
  });
  const started = async (folder: string, variables: Record<string, string>) => {
    const running = await start(folder, variables);
    onTestFinished(async () => void (await running.stop()));
    return running;
  };

  let settings: Record<string, string>;
  let service: RunningService;
  beforeAll(async () => {
    settings = await newSettings();
    service = await start(example.service, settings);
    return () => service.stop();
  });

  invoicing(() => service);

  it('lets support read all books and payments, and disable an account', async () => {
    const { owner, org, draft } = await openBooks(service);
    const { url } = await draft();
    const sam = await register(service, 'sam@example.com');
    const disable = `/users/${owner.id}/disable`;
    expect((await sam.call('GET', url)).status).toBe(403);
    expect((await sam.call('POST', disable)).status).toBe(403);
    expect((await owner.call('GET', '/payments')).status).toBe(403);

    const [serve, grant] = example.commands('Run it');
    expect(serve).toBe(`node ${service.process.spawnargs[1]}`);
    await example.run(grant!, { cwd: example.service, env: settings });
    const support = new User(service, sam.id, (await logIn(service, sam.email)).data.access_token);
    expect((await support.call('GET', url)).data.title).toBe('Consulting');
    expect((await support.call('PATCH', url, { title: 'Mine' })).status).toBe(403);
    const joined = await support.call('POST', `${org}/members`, { user_id: sam.id, role: 'owner' });
    expect(joined.status).toBe(403);

    const stray = { id: 'stray', reference: 'no invoice', amount: '5' };
    expect([(await pay(service, stray)).status, (await pay(service, stray)).status]).toEqual([
      204, 204,
    ]);
    const { items } = (await support.call('GET', '/payments?matched=false')).data;
    expect(items.filter(({ provider_id }: any) => provider_id === 'stray')).toMatchObject([
      { reference: 'no invoice', amount: '5.00' },
    ]);

    expect((await support.call('POST', disable)).status).toBe(204);
    expect((await logIn(service, owner.email)).status).toBe(401);
  });

  it('resets a password with a mailed token that works once', async () => {
    const { email } = await register(service);
    const visitor = User.anonymous(service);
    expect((await visitor.call('POST', '/auth/forgot-password', { email })).status).toBe(204);
    const { text } = await vi.waitUntil(() => mails.find(({ to }) => to === email), 20_000);
    const reset = { token: text.split('/reset#')[1], password: 'another long password' };
    expect((await visitor.call('POST', '/auth/reset-password', reset)).status).toBe(204);
    expect((await visitor.call('POST', '/auth/reset-password', reset)).status).toBe(401);
    expect((await logIn(service, email)).status).toBe(401);
    expect((await logIn(service, email, reset.password)).status).toBe(200);
  });

  it('marks late invoices as overdue at night', async () => {
    const variables = await newSettings();
    const startAt = (time: string) =>
      started(example.service, { ...variables, ...shiftedClock(time) });
    const day = await startAt('2031-03-31T12:00:00Z');
    const { owner, org, draft, issued } = await openBooks(day);
    await draft({ due_on: '2031-03-31' });
    await issued({ due_on: '2031-04-01' });
    await pay(day, { reference: (await issued({ due_on: '2031-03-31' })).id });
    const late = await issued({ due_on: '2031-03-31' });
    await day.stop();

    // If starting takes longer than this, the missed time makes a run all the same.
    const night = await startAt('2031-04-01T01:59:56Z');
    const reader = new User(night, owner.id, (await logIn(night, owner.email)).data.access_token);
    const statuses = async () =>
      (await reader.call('GET', `${org}/invoices`)).data.items.map(({ status }: any) => status);
    await vi.waitFor(
      async () => expect(await statuses()).toEqual(['draft', 'issued', 'paid', 'overdue']),
      { timeout: 60_000, interval: 250 },
    );
    expect((await reader.call('GET', `${late.url}/history`)).data.items.at(-1)).toMatchObject({
      by: null,
      at: expect.stringMatching(/^2031-04-01T02:/),
      changes: { status: { from: 'issued', to: 'overdue' } },
    });
    await pay(night, { reference: late.id });
    expect(await statuses()).toEqual(['draft', 'issued', 'paid', 'paid']);
  });

  it('migrates the drafts that an earlier build stored, once', async () => {
    const variables = await newSettings();
    const { owner, org, draft, issued, get } = await openBooks(
      await started(earlier.service, variables),
    );
    const restart = async () => {
      await owner.service.stop();
      owner.service = await started(example.service, variables);
    };
    const currencies = async () =>
      (await get(`${org}/invoices`)).items.map(({ currency }: any) => currency);
    const { url } = await draft({ currency: 'ANG' });
    await issued({ currency: 'ANG' });
    await draft({ currency: 'USD' });
    expect(await currencies()).toEqual(['ANG', 'ANG', 'USD']);
    const headers = { 'if-match': (await owner.call('GET', url)).headers.get('etag')! };

    await restart();
    expect(await currencies()).toEqual(['XCG', 'ANG', 'USD']);
    expect((await owner.call('PATCH', url, { currency: 'ANG' }, { headers })).status).toBe(412);

    await draft({ currency: 'ANG' });
    await restart();
    expect(await currencies()).toEqual(['XCG', 'ANG', 'USD', 'ANG']);
  });
});
