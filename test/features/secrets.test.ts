import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { awsSecrets } from '../../templates/service/src/secrets/aws.js';
import { azureSecrets } from '../../templates/service/src/secrets/azure.js';
import { gcpSecrets } from '../../templates/service/src/secrets/gcp.js';
import { resolveSecrets, type SecretSource } from '../../templates/service/src/secrets/resolve.js';
import { builtProject, SERVICE } from '../support/build.js';
import { JWT_SECRET, launch, start } from '../support/service.js';
import { User } from '../support/users.js';

const SECRET = 'hunter2-ü';

/** Speaks as much of the three protocols as reading one secret takes. Only `db` exists. */
const mock = http.createServer(async (req, res) => {
  const send = (status: number, body: object, headers = {}) =>
    res
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify(body));
  const { authorization = '', 'x-amz-target': target, 'x-goog-api-key': apiKey } = req.headers;
  const leak = `Denied, though the value is ${SECRET}`;

  if (target === 'secretsmanager.GetSecretValue') {
    const isKnown =
      JSON.parse(await text(req)).SecretId === 'prod/db' &&
      authorization.includes('Credential=fake-id/');
    return isKnown
      ? send(200, { SecretString: SECRET })
      : send(400, { __type: 'ResourceNotFoundException', Message: leak });
  }
  if (apiKey === 'fake-key') {
    const isKnown = req.url!.startsWith('/v1/projects/shop/secrets/db/versions/latest:access');
    const payload = { data: Buffer.from(SECRET).toString('base64') };
    return isKnown
      ? send(200, { payload })
      : send(404, { error: { code: 404, status: 'NOT_FOUND', message: leak } });
  }
  if (authorization !== 'Bearer fake-token') {
    return send(
      401,
      {},
      { 'www-authenticate': `Bearer authorization="${origin}/tenant", resource="${origin}"` },
    );
  }
  return req.url!.startsWith('/secrets/db/')
    ? send(200, { value: SECRET, id: `${origin}/secrets/db/1` })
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
    jwt: `${JWT_SECRET}\n`,
    pin: '42\r\n',
    motto: 'a b',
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
    PIN: 'file://pin',
  });
  const answer = await User.issued(service).call('GET', '/settings');
  await service.stop();
  expect(answer.data).toEqual({ pin: 42, motto: 'a b' });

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
