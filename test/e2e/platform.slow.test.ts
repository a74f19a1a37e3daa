// examples/platform, built and run as its guide says.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { createSigner } from 'fast-jwt';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { build, check, status, verify } from '../../src/index.js';
import { freePort } from '../support/http.js';
import { Project, REPO } from '../support/project.js';
import { compile, JWT_SECRET, RunningService, start, transpile } from '../support/service.js';

const EXAMPLE = path.join(REPO, 'examples/platform');
const PACKAGE = 'node_modules/@acme/standards';
const TRACEPARENT = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01';

const token = createSigner({ key: JWT_SECRET, expiresIn: '1h' })({
  sub: 'user-1',
  tenants: ['acme', 'globex'],
});
const as = (tenant: string, headers = {}) => ({
  token,
  headers: { 'x-tenant': tenant, ...headers },
});

function copyOfExample(): Project {
  const project = new Project();
  fs.cpSync(EXAMPLE, project.dir, { recursive: true });
  fs.mkdirSync(project.path('node_modules/@acme'), { recursive: true });
  return project;
}

async function started(folder: string, variables = {}) {
  const service = await start(folder, variables);
  onTestFinished(async () => void (await service.stop()));
  return service;
}

async function addProduct(catalog: RunningService): Promise<string> {
  const json = { name: 'Anvil', cents: 1000 };
  return (await catalog.call('POST', '/api/v1/products', { ...as('acme'), json })).data.id;
}

const logged = (service: RunningService, request_id: string) =>
  vi.waitFor(() => {
    const line = service.logLines().find((each) => each.request_id === request_id);
    expect(line).toBeDefined();
    return line;
  }, 20_000);

describe('with the standards installed from a tarball', () => {
  const project = copyOfExample();

  beforeAll(async () => {
    const npm = (...args: string[]) => execa('npm', args, { cwd: project.dir });
    await npm('pack', './standards');
    fs.rmSync(project.path('standards'), { recursive: true });
    await npm('install', '--save-dev', '--offline', '--no-audit', './acme-standards-1.0.0.tgz');
    expect(fs.lstatSync(project.path(PACKAGE)).isDirectory()).toBe(true);
    const built = await project.cli('build', '--recursive');
    expect(built.exitCode, built.all).toBe(0);
    await Promise.all(
      ['catalog', 'orders'].map((name) => compile(project.path(`services/${name}/service`))),
    );
  });

  it('carries one request id and the tenant through both services', async () => {
    const catalog = await started(project.path('services/catalog/service'));
    const orders = await started(project.path('services/orders/service'), {
      CATALOG_URL: `${catalog.origin}/api/v1`,
    });
    const json = { product_id: await addProduct(catalog), quantity: 2 };
    const quote = (tenant: string) =>
      orders.call('POST', '/api/v1/quotes', { ...as(tenant), json });
    const [acme, globex] = [await quote('acme'), await quote('globex')];
    expect([acme.data, globex.data]).toEqual([{ cents: 1800 }, { cents: 2000 }]);

    const id = acme.headers.get('x-request-id')!;
    expect(await logged(orders, id)).toMatchObject({ path: '/api/v1/quotes', tenant: 'acme' });
    expect(await logged(catalog, id)).toMatchObject({
      path: `/api/v1/products/${json.product_id}/price`,
      tenant: 'acme',
    });
  });

  it('gives the same problems in a generated service and in the hand-written app', async () => {
    const catalog = await started(project.path('services/catalog/service'));
    const env = { PORT: String(await freePort()), JWT_SECRET };
    const cwd = project.path('apps/support');
    const app = new RunningService(spawn(process.execPath, ['app.cjs'], { cwd, env }));
    onTestFinished(async () => void (await app.stop()));
    app.origin = `http://127.0.0.1:${env.PORT}`;
    await vi.waitFor(() => app.call('GET', '/'), 20_000);

    for (const [server, route] of [
      [catalog, '/api/v1/products'],
      [app, '/tickets'],
    ] as const) {
      const responses = await Promise.all(
        [{}, { token }, as('other')].map((options) => server.call('GET', route, options)),
      );
      expect(responses.map(({ body }) => `${body.status} ${body.code}`)).toEqual([
        '401 auth/missing_token',
        '400 tenant/missing',
        '403 auth/forbidden',
      ]);
      expect(responses[1]!.headers.get('content-type')).toMatch(/^application\/problem\+json/);
      expect(responses[1]!.body.detail).toBe('Name a tenant in X-Tenant');
    }
    await app.call('POST', '/tickets', { ...as('acme'), json: { title: 'Late' } });
    expect((await app.call('GET', '/tickets', as('acme'))).data).toMatchObject([{ title: 'Late' }]);
    expect((await app.call('GET', '/tickets', as('globex'))).data).toEqual([]);
    expect((await catalog.call('GET', '/health')).status).toBe(200);
  });

  it('passes the gate, and is behind once the code of a standard changes', async () => {
    const gate = await project.cli('check', '--recursive', '--require', '@acme/standards');
    expect(gate.exitCode, gate.all).toBe(0);

    project.replace(`${PACKAGE}/tenant/middleware.ts`, 'tenant: name }', 'org: name }');
    const { stdout, exitCode } = await project.cli('status', '--format', 'json');
    expect([exitCode, JSON.parse(stdout).services.map(({ ok }: any) => ok)]).toEqual([
      1,
      [false, false, false],
    ]);
    const { diagnostics } = await check({ cwd: project.path('services/orders') });
    expect(diagnostics).toMatchObject([
      { code: 'check/specs-changed', location: { file: `../../${PACKAGE}/tenant/middleware.ts` } },
    ]);

    project.replace(`${PACKAGE}/tenant/standard.yaml`, 'default: X-Tenant', 'default: X-Org');
    const { services } = await status({ cwd: project.dir, contract: '@acme/standards' });
    expect(services.map(({ builds, breaking }) => builds && breaking)).toEqual([true, true, true]);
  });
});

describe('with the standards linked', () => {
  const linked = () => {
    const project = copyOfExample();
    fs.symlinkSync('../../standards', project.path(PACKAGE));
    fs.symlinkSync(REPO, project.path('node_modules/stdgen'));
    return project;
  };

  it("passes the standard's own test, and that of a new standard", async () => {
    const project = linked();
    expect((await project.cli('init', '--standard', 'standards/audit-trail')).exitCode).toBe(0);
    const cwd = project.path('standards');
    const { stdout } = await execa(process.execPath, ['--test', '--test-reporter=tap'], { cwd });
    expect(stdout).toMatch(/# pass 4\n# fail 0/);
    expect(fs.readdirSync(project.path('standards/tenant'))).toHaveLength(3);

    const tsc = path.join(REPO, 'node_modules/typescript/bin/tsc');
    const files = ['tenant/middleware.ts', 'audit-trail/middleware.ts'];
    const flags = [
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--types',
      'node',
    ];
    await execa(process.execPath, [tsc, ...flags, ...files], { cwd });
  });

  it("is verified by the standard's probes, which fail once it lets anyone in", async () => {
    const project = linked();
    const options = { cwd: project.path('services/catalog'), runs: 1 };
    await build(options);
    const { ok, naturality, output } = await verify(options);
    expect(ok, output).toBe(true);
    expect(naturality.probes?.map(({ operations }) => operations)).toEqual([7, 6]);

    project.replace('standards/tenant/middleware.ts', '.includes(name)', '.length');
    await build(options);
    expect((await verify(options)).diagnostics).toMatchObject([
      {
        message: expect.stringMatching(
          /probe "rejects a caller of another tenant" got 20\d, not auth/,
        ),
      },
    ]);
  });

  it('caches by tenant, and passes the trace on through the generated client', async () => {
    const project = linked();
    const [catalogDir, ordersDir] = ['catalog', 'orders'].map((name) => `services/${name}`);
    for (const folder of [catalogDir, ordersDir]) {
      const spec = `${folder}/specs/transformations.yaml`;
      project.write(spec, `${project.read(spec)}  - id: cache\n  - id: tracing\n`);
      await build({ cwd: project.path(folder!) });
    }
    const custom = `${ordersDir}/service/src/custom`;
    fs.cpSync(
      project.path(`${catalogDir}/artifacts/v1/gen/client/src`),
      project.path(`${custom}/catalog`),
      { recursive: true },
    );
    project.write(
      `${custom}/operations/quote.ts`,
      `import { err, ok, unavailable, type CustomOperation } from '../../domain/index.js';
      import { createClient } from '../catalog/index.js';

      export const quote: CustomOperation<'quote'> = async (env, { body }) => {
        const catalog = createClient({ baseUrl: env.settings.catalog_url, fetch: env.fetch });
        const price = await catalog.getPrice({ params: { product_id: body.product_id } });
        return price.ok ? ok(price.data) : err(unavailable());
      };`,
    );
    await Promise.all([
      transpile(project.path(`${catalogDir}/service`)),
      compile(project.path(`${ordersDir}/service`)),
    ]);
    const catalog = await started(project.path(`${catalogDir}/service`));
    const orders = await started(project.path(`${ordersDir}/service`), {
      CATALOG_URL: catalog.origin,
    });

    const json = { product_id: await addProduct(catalog), quantity: 1 };
    const prices = [];
    for (const tenant of ['acme', 'globex', 'acme']) {
      const { data, headers } = await catalog.call(
        'GET',
        `/api/v1/products/${json.product_id}/price`,
        as(tenant),
      );
      prices.push(`${data.cents} ${headers.get('x-cache')}`);
    }
    expect(prices).toEqual(['900 MISS', '1000 MISS', '900 HIT']);

    const headers = { 'x-request-id': 'through-client', traceparent: TRACEPARENT };
    const quote = await orders.call('POST', '/api/v1/quotes', { ...as('acme', headers), json });
    expect(quote.data).toEqual({ cents: 900 });
    expect(await logged(catalog, 'through-client')).toMatchObject({
      trace_id: TRACEPARENT.split('-')[1],
    });
  });
});
