import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { databases } from '../../../support/postgres.js';
import { scratchFolder } from '../../../support/project.js';
import { JWT_SECRET, start, type RunningService } from '../../../support/service.js';
import { typeErrors } from '../../../support/type-errors.js';
import { PASSWORD } from '../../../support/users.js';
import { accountsService, callAccounts, claimsOf, Person } from './support.js';

let dir: string;
beforeAll(async () => void (dir = await accountsService()));

it('has types that fit the hooks, and compiles its command', () => {
  expect(typeErrors([dir])).toEqual([]);
  expect(fs.readFileSync(path.join(dir, 'tsconfig.json'), 'utf8')).toContain('"src/account.ts"');
});

describe.for(databases.filter(({ available }) => available))('on $name', ({ freshUrl }) => {
  let service: RunningService;
  let DATABASE_URL: string;
  const accounts = (method: string, ...values: unknown[]) =>
    callAccounts(service, method, ...values);
  const statuses = async (calls: Promise<{ status: number }>[]) =>
    (await Promise.all(calls)).map(({ status }) => status).sort();
  beforeAll(async () => {
    DATABASE_URL = await freshUrl();
    service = await start(dir, { DATABASE_URL, TRUST_PROXY: '1' });
  });
  afterAll(() => service.stop());

  describe('a password', () => {
    it('is changed with the current one, which ends every session and reset', async () => {
      const ann = await Person.at(service);
      const token = await ann.forget();
      const change = (current_password: string, password: string) =>
        ann.send('POST', '/auth/change-password', { current_password, password });
      expect((await change('wrong', 'a new password')).code).toBe('auth/invalid_credentials');
      expect((await change(PASSWORD, 'password123')).status).toBe(422);
      expect((await change(PASSWORD, 'a new password')).status).toBe(204);
      expect(await statuses([ann.refresh(), ann.login(), ann.reset(token)])).toEqual([
        401, 401, 401,
      ]);
      expect((await ann.login('a new password')).status).toBe(200);
      expect(service.logLines()).toContainEqual(
        expect.objectContaining({ msg: 'notice', to: ann.email }),
      );
    });

    it('is reset once with a token, however many requests bring it', async () => {
      const ann = await Person.at(service);
      const [first, second] = [await ann.forget(), await ann.forget()];
      expect((await ann.reset(first, 'password123')).status).toBe(422);
      const all = [first, first, first, second].map((token) => ann.reset(token));
      expect(await statuses(all)).toEqual([204, 401, 401, 401]);
      expect(await statuses([ann.refresh(), ann.login()])).toEqual([401, 401]);
      expect((await ann.login('a new password')).status).toBe(200);
    });

    it('cannot be reset with a refresh token, nor can a reset token refresh', async () => {
      const ann = await Person.at(service);
      const token = await ann.forget();
      const swapped = [
        ann.refresh(token),
        ann.refresh(`reset:${token}`),
        ann.reset(ann.tokens.refresh_token),
      ];
      expect(await statuses(swapped)).toEqual([401, 401, 401]);
      await ann.send('POST', '/auth/logout', {});
      expect((await ann.reset(token)).status).toBe(204);
    });

    it('cannot be reset with a token that has expired, or went to an old address', async () => {
      const ann = await Person.at(service);
      const expired = (await accounts('createResetToken', ann.id, 0)).data.value.token;
      expect((await ann.reset(expired)).code).toBe('auth/invalid_token');
      const token = await ann.forget();
      await accounts('update', ann.id, { email: `new-${ann.email}` });
      expect((await ann.reset(token)).code).toBe('auth/invalid_token');
    });

    it('that is forgotten gets its response before the mail, for any address', async () => {
      const gate = path.join(scratchFolder(), 'open');
      const [ann, nobody] = [await Person.at(service, { name: gate }), new Person(service)];
      const responses = [];
      for (const { email } of [nobody, ann]) {
        const { status, text, headers } = await ann.send('POST', '/auth/forgot-password', {
          email,
        });
        responses.push({ status, text, headers: [...headers.keys()] });
      }
      expect(responses[0]).toMatchObject({ status: 204, text: '' });
      expect([responses[1], ann.mails()]).toEqual([responses[0], []]);
      fs.writeFileSync(gate, '');
      await vi.waitFor(() => expect(ann.mails()).toHaveLength(1), 10_000);
      expect(nobody.mails()).toEqual([]);
    });

    it('that changes during a login leaves no session behind', async () => {
      const ann = await Person.at(service);
      const logins = Array.from({ length: 6 }, () => ann.login());
      await accounts('setPassword', ann.id, 'a new password');
      const sessions = (await Promise.all(logins)).map(({ data }) => data?.refresh_token ?? '');
      expect(await statuses(sessions.map((token) => ann.refresh(token)))).toEqual(
        Array(6).fill(401),
      );
    });
  });

  describe('a role', () => {
    const command = (...values: string[]) =>
      execa(process.execPath, ['dist/account.js', ...values], {
        cwd: dir,
        env: { DATABASE_URL, JWT_SECRET },
        reject: false,
      });

    it('comes from the command, reaches the next token, and takes the sessions when it goes', async () => {
      const ann = await Person.at(service);
      const granted = await command('grant', ann.email.toUpperCase(), 'admin');
      expect(granted.stdout).toContain(`${ann.email} (${ann.id}) is enabled. Roles: admin.`);
      expect((await ann.send('GET', '/secrets')).status).toBe(403);
      ann.tokens = (await ann.refresh()).data;
      expect((await ann.send('GET', '/secrets')).status).toBe(204);
      expect((await ann.send('GET', '/auth/me')).data.roles).toEqual(['admin']);
      const claims = claimsOf(ann.tokens.access_token);
      expect(claims).toMatchObject({ sub: ann.id, scope: 'admin read', plan: 'free' });
      expect(claims.exp - claims.iat).toBe(900);

      await accounts('revoke', ann.id, 'admin');
      expect((await ann.refresh()).status).toBe(401);
      ann.tokens = (await ann.login()).data;
      expect((await ann.send('GET', '/secrets')).status).toBe(403);
    });

    it('cannot be given to oneself', async () => {
      const ann = await Person.at(service);
      const body = { email: `other-${ann.email}`, password: PASSWORD, roles: ['admin'] };
      const attempts = [
        ann.send('POST', '/auth/register', body),
        ann.send('PATCH', '/auth/me', { roles: ['admin'] }),
        ann.send('POST', '/call', { method: 'grant', values: [ann.id, 'admin'] }),
      ];
      expect(await statuses(attempts)).toEqual([403, 422, 422]);
      await accounts('update', ann.id, { roles: ['admin'], _password_hash: 'x' });
      expect((await accounts('rolesOf', ann.id)).data.value).toEqual([]);
      expect((await ann.login()).status).toBe(200);
    });

    it('that is unknown, or for nobody, fails the command', async () => {
      const { email } = await Person.at(service);
      const runs = await Promise.all([
        command('grant', email, 'root'),
        command('grant', 'nobody@example.com', 'admin'),
        command('grant', email),
      ]);
      expect(runs.map(({ exitCode, stderr }) => [exitCode, stderr])).toEqual([
        [1, expect.stringContaining('accounts.roles has admin, support')],
        [1, expect.stringContaining('No account has the address')],
        [2, expect.stringContaining('grant EMAIL ROLE')],
      ]);
    });
  });

  it('gives a disabled account nothing, until it is enabled', async () => {
    const ann = await Person.at(service);
    const token = await ann.forget();
    await accounts('disable', ann.id);
    await accounts('setPassword', ann.id, PASSWORD);
    const attempts = [
      ann.login(),
      ann.refresh(),
      ann.reset(token),
      ann.send('GET', '/auth/me'),
      ann.send('PATCH', '/auth/me', {}),
      accounts('issueTokens', ann.id),
      accounts('accessToken', ann.id),
    ];
    expect(await statuses(attempts)).toEqual(Array(7).fill(401));
    expect((await ann.login()).body.error).toEqual((await new Person(service).login()).body.error);
    await accounts('enable', ann.id);
    expect(await statuses([ann.login(), ann.refresh()])).toEqual([200, 401]);
  });

  it('updates only the fields that a request may set, through the hooks', async () => {
    const ann = await Person.at(service, { name: ' Ann ', pin: '1234' });
    const update = (body: object) => ann.send('PATCH', '/auth/me', body);
    expect((await update({})).data.name).toBe('Ann');
    const rejected = [{ plan: 'gold' }, { email: 'a@example.com' }, { name: 'Unwanted' }];
    expect(await statuses(rejected.map(update))).toEqual([403, 422, 422]);
    const { data, text } = await update({ name: 'Anna' });
    expect(data).toMatchObject({ id: ann.id, name: 'Anna', plan: 'free' });
    expect(text).not.toContain('1234');
  });

  it('mails a token for an account that the same transaction creates', async () => {
    const [ann, guest] = [await Person.at(service), new Person(service)];
    await ann.send('POST', '/invite', { email: guest.email });
    await vi.waitFor(() => expect(guest.mails()).toHaveLength(1), 10_000);
    expect((await guest.reset(guest.mails()[0]!)).status).toBe(204);
  });

  it('lets hooks undo a registration and refuse a login', async () => {
    await expect(Person.at(service, { email: 'u@example.com', name: 'Unwanted' })).rejects.toThrow(
      '403',
    );
    expect((await accounts('findByEmail', 'u@example.com')).data).toEqual({});
    const ann = await Person.at(service, { name: 'Unverified' });
    const bob = await Person.at(service, { name: 'Unpaid' });
    expect(await statuses([ann.login('wrong'), ann.login(), bob.login()])).toEqual([401, 403, 403]);
  });

  it('serves sessions from a custom operation, and ends one whose token is reused', async () => {
    const ann = new Person(service);
    const create = (password: string) => accounts('create', { email: ann.email, password });
    expect((await create('short')).status).toBe(422);
    const forged = { email: `${ann.email}\r\nBcc: x`, password: PASSWORD };
    expect((await accounts('create', forged)).status).toBe(422);
    expect((await create(PASSWORD)).text).not.toContain('argon2');
    expect((await create(PASSWORD)).status).toBe(409);
    const login = await accounts('login', ann.email, PASSWORD);
    expect(login.headers.get('cache-control')).toBe('no-store');
    const first = login.data.value.tokens.refresh_token;
    const second = (await accounts('refresh', first)).data.value.refresh_token;
    expect((await accounts('refresh', first)).status).toBe(401);
    // The rejection rolled the operation back, so the session ends just after it.
    let latest = second;
    await vi.waitFor(async () => {
      const response = await ann.refresh(latest);
      latest = response.data?.refresh_token;
      expect(response.status).toBe(401);
    }, 10_000);
  });

  it('adds members by address, shows who they are, and changes their role', async () => {
    const [ann, bob, eve] = [
      await Person.at(service),
      await Person.at(service, { name: 'Bob', pin: '1234' }),
      await Person.at(service, { pin: 'intern' }),
    ];
    const members = `/teams/${(await ann.send('POST', '/teams', {})).data.id}/members`;
    const add = (body: object) => ann.send('POST', members, { role: 'member', ...body });
    const shown = { user_id: bob.id, role: 'member', user: { email: bob.email, name: 'Bob' } };
    expect((await add({ email: bob.email.toUpperCase() })).data).toEqual(shown);
    const wrong = [
      {},
      { email: 'no@example.com' },
      { email: eve.email, user_id: eve.id },
      { email: bob.email },
    ];
    expect(await statuses(wrong.map(add))).toEqual([409, 422, 422, 422]);
    await add({ user_id: eve.id });
    expect((await ann.send('GET', members)).data.items).toContainEqual(shown);

    const change = (by: Person, { id }: Person, role: string) =>
      by.send('PATCH', `${members}/${id}`, { role });
    expect((await change(bob, bob, 'manager')).status).toBe(403);
    expect((await change(ann, bob, 'manager')).data).toEqual({ ...shown, role: 'manager' });
    const above = [
      change(bob, bob, 'owner'),
      change(bob, ann, 'member'),
      change(ann, eve, 'manager'),
    ];
    expect(await statuses(above)).toEqual([403, 403, 403]);
    expect((await change(ann, ann, 'member')).status).toBe(409);
    await change(ann, bob, 'owner');
    expect(await statuses([change(ann, ann, 'member'), change(bob, bob, 'member')])).toEqual([
      200, 409,
    ]);
  });
});
