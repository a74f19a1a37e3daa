import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { Platform } from '../../../../templates/service/src/engine/runtime/platform.js';
import { jwtSecret } from '../../../../templates/service/src/engine/runtime/signing-keys.js';
import { tokenIssuer } from '../../../../templates/service/src/engine/runtime/token-issuer.js';
import { awsSecrets } from '../../../../templates/service/src/engine/secrets/aws.js';
import { azureSecrets } from '../../../../templates/service/src/engine/secrets/azure.js';
import { gcpSecrets } from '../../../../templates/service/src/engine/secrets/gcp.js';
import {
  resolveSecrets,
  type SecretSource,
} from '../../../../templates/service/src/engine/secrets/resolve.js';
import { builtProject, SERVICE } from '../../../support/build.js';
import { Project } from '../../../support/project.js';
import { launch, start } from '../../../support/service.js';

const SECRET = 'hunter2-ü';
/** Not UTF-8, and ends as a line does. */
const BYTES = Buffer.from(`${'ff00c3'.repeat(11)}0d0a`, 'hex');
const STORED: Record<string, string | Buffer> = {
  db: SECRET,
  json: JSON.stringify({ user: 'ann', password: SECRET }),
  bytes: BYTES,
};

/** Speaks as much of the three protocols as reading one secret takes. */
const mock = http.createServer(async (req, res) => {
  const send = (status: number, body: object, headers = {}) =>
    res
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify(body));
  const { authorization = '', 'x-amz-target': target, 'x-goog-api-key': apiKey } = req.headers;
  const leak = `Denied, though the value is ${SECRET}`;

  if (target === 'secretsmanager.GetSecretValue') {
    const secret = STORED[/^prod\/(.*)/.exec(JSON.parse(await text(req)).SecretId)?.[1] ?? ''];
    if (!secret || !authorization.includes('Credential=fake-id/'))
      return send(400, { __type: 'ResourceNotFoundException', Message: leak });
    const isText = typeof secret === 'string';
    return send(
      200,
      isText ? { SecretString: secret } : { SecretBinary: secret.toString('base64') },
    );
  }
  if (apiKey === 'fake-key') {
    const form = /^\/v1\/projects\/shop\/secrets\/(\w+)\/versions\/latest:access/;
    const secret = STORED[form.exec(req.url!)?.[1] ?? ''];
    return secret
      ? send(200, { payload: { data: Buffer.from(secret).toString('base64') } })
      : send(404, { error: { code: 404, status: 'NOT_FOUND', message: leak } });
  }
  if (authorization !== 'Bearer fake-token') {
    return send(
      401,
      {},
      { 'www-authenticate': `Bearer authorization="${origin}/tenant", resource="${origin}"` },
    );
  }
  const value = STORED[/^\/secrets\/(\w+)\//.exec(req.url!)?.[1] ?? ''];
  return value
    ? send(200, { value, id: `${origin}/secrets/db/1` })
    : send(404, { error: { code: 'SecretNotFound', message: leak } });
});

let origin: string;
let sources: Record<string, SecretSource>;
const strayHosts: string[] = [];

beforeAll(async () => {
  await once(mock.listen(0, '127.0.0.1'), 'listening');
  const { port } = mock.address() as net.AddressInfo;
  origin = `http://127.0.0.1:${port}`;

  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
  vi.stubEnv('METADATA_SERVER_DETECTION', 'none');
  // Should an SDK ever aim elsewhere, it is stopped before even the name is looked up.
  const connect = net.Socket.prototype.connect;
  vi.spyOn(net.Socket.prototype, 'connect').mockImplementation(function (
    this: net.Socket,
    ...args: any[]
  ) {
    const { host } = [args[0]].flat()[0];
    if (host === '127.0.0.1') return connect.apply(this, args as any);
    strayHosts.push(host);
    throw new Error(`Refused to connect to ${host}`);
  });

  sources = {
    'aws-sm': awsSecrets({
      endpoint: origin,
      region: 'eu-west-1',
      credentials: { accessKeyId: 'fake-id', secretAccessKey: 'fake' },
    }),
    'gcp-sm': gcpSecrets({
      apiEndpoint: '127.0.0.1',
      port,
      protocol: 'http',
      apiKey: 'fake-key',
      projectId: 'shop',
    }),
    'azure-kv': azureSecrets({
      vaultUrl: () => origin,
      credential: {
        getToken: async () => ({ token: 'fake-token', expiresOnTimestamp: Date.now() + 3_600_000 }),
      },
      allowInsecureConnection: true,
      disableChallengeResourceVerification: true,
    }),
  };
});
afterEach(() => expect(strayHosts).toEqual([]));
afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  mock.close();
});

describe('the SDKs, against mocks', () => {
  const resolve = (reference: string) =>
    resolveSecrets({ KEY: reference, OTHER: 'file://nowhere' }, { settings: ['KEY'], sources });

  it.each(['aws-sm://prod/db', 'gcp-sm://shop/db', 'azure-kv://vault/db'])(
    'read %s',
    async (reference) => {
      expect(await resolve(reference)).toEqual({ KEY: SECRET, OTHER: 'file://nowhere' });
    },
  );

  it.each(['aws-sm://prod/json', 'gcp-sm://shop/json', 'azure-kv://vault/json'])(
    'read one key of %s',
    async (reference) => {
      expect((await resolve(`${reference}#password`)).KEY).toBe(SECRET);
      expect((await resolve(reference)).KEY).toBe(STORED.json);
    },
  );

  it.each(['aws-sm://prod/bytes', 'gcp-sm://shop/bytes'])(
    'keep the bytes of %s, which only JWT_SECRET may hold',
    async (JWT_SECRET) => {
      const variables = await resolveSecrets({ JWT_SECRET }, { settings: ['JWT_SECRET'], sources });
      const platform = new Platform(variables);
      expect(jwtSecret(['HS256'], platform)).toEqual(BYTES);
      const token = tokenIssuer({ ttlSeconds: 60, algorithms: ['HS256'] }, platform).sign('ann');
      expect(token).toBe(signed(token.slice(0, token.lastIndexOf('.'))));
      await expect(resolve(JWT_SECRET)).rejects.toThrow(
        'KEY must be text, but its secret is binary',
      );
    },
  );

  it.each([
    ['aws-sm://other', 'aws-sm:// (ResourceNotFoundException)'],
    ['gcp-sm://shop/other', 'gcp-sm:// (status 404)'],
    ['gcp-sm://shop', 'gcp-sm:// (the form is gcp-sm://PROJECT/NAME)'],
    ['azure-kv://vault/other', 'azure-kv:// (SecretNotFound)'],
    ['azure-kv://example.com#/db', 'azure-kv:// (the form is azure-kv://VAULT/NAME)'],
  ])('name the setting and no value for %s', async (reference, reason) => {
    await expect(resolve(reference)).rejects.toHaveProperty(
      'message',
      `KEY could not be read from ${reason}`,
    );
  });
});

function signed(content: string): string {
  return `${content}.${createHmac('sha256', BYTES).update(content).digest('base64url')}`;
}

describe('a # in the name of a file', () => {
  const files = new Project({
    json: `\ufeff{"a":"x\\n","port":5432,"on":false,"jwk":{"k":1},"no":null,"pin":12345678901234567890}\n`,
    'json#a#b': 'whole',
    'json#port': 'whole too',
    'odd#name': '{"a":"inside"}',
    broken: `{"password":${SECRET}}`,
    list: '["a"]',
  });
  const resolve = (name: string) =>
    resolveSecrets({ KEY: `file://${files.path(name)}` }, { settings: ['KEY'] });

  it.each([
    ['json#a', 'x\n'],
    ['json#on', 'false'],
    ['json#jwk', '{"k":1}'],
    ['json#a#b', 'whole'],
    ['json#port', 'whole too'],
    ['odd#name#a', 'inside'],
  ])('reads %s', async (name, value) => {
    expect((await resolve(name)).KEY).toBe(value);
  });

  it.each([
    ['json#constructor', 'it has no key "constructor"'],
    ['json#pin', '"pin" would lose digits as a number; put it in quotes'],
    ['broken#password', '# picks a key, but the secret is not a JSON object'],
    ['list#0', '# picks a key, but the secret is not a JSON object'],
    ['gone#a', 'ENOENT'],
  ])('names the setting and no value for %s', async (name, reason) => {
    await expect(resolve(name)).rejects.toHaveProperty(
      'message',
      `KEY could not be read from file:// (${reason})`,
    );
  });

  it('takes null for an empty secret', async () => {
    await expect(resolve('json#no')).rejects.toThrow('KEY refers to an empty secret');
  });
});

it('resolves settings when a service starts, and stops the start if it cannot', async () => {
  const project = await builtProject({
    standards: ['auth', { id: 'secrets', config: { providers: ['azure'] } }],
    effects: {
      environment_types: [
        {
          id: 'Settings',
          fields: [
            { name: 'pin', type: 'Int' },
            { name: 'motto', type: 'String', default: 'file://motto' },
          ],
        },
      ],
    },
    custom: {
      'routes.ts': `export function registerRoutes(app, env) { app.get('/api/v1/settings', (req, res) => { res.json(env.settings); }); }`,
    },
  });
  for (const [file, content] of Object.entries({
    jwt: BYTES,
    numbers: '{"pin":42}',
    motto: 'a b\r\n',
    empty: '',
  })) {
    project.write(`${SERVICE}/${file}`, content);
  }
  const packages = Object.keys(JSON.parse(project.read(`${SERVICE}/package.json`)).dependencies);
  expect(packages.filter((name) => /^@(aws|azure|google)/.test(name))).toEqual([
    '@azure/identity',
    '@azure/keyvault-secrets',
  ]);

  const service = await start(project.service(), {
    JWT_SECRET: `file://${project.service()}/jwt`,
    PIN: 'file://numbers#pin',
  });
  const parts = [{ alg: 'HS256' }, { sub: 'ann', exp: 2 ** 32 }].map((part) =>
    Buffer.from(JSON.stringify(part)).toString('base64url'),
  );
  const response = await service.call('GET', '/api/v1/settings', {
    token: signed(parts.join('.')),
  });
  await service.stop();
  expect(response.data).toEqual({ pin: 42, motto: 'a b' });

  const failed = launch(project.service(), {
    JWT_SECRET: 'file://empty',
    PIN: 'file://gone',
    MOTTO: 'aws-sm://x',
  });
  expect(await failed.exited).toBe(1);
  expect(failed.output).toBe(
    'Cannot start: JWT_SECRET refers to an empty secret; PIN could not be read from file:// (ENOENT); ' +
      'MOTTO refers to aws-sm://, whose provider the secrets standard does not list\n',
  );
});
