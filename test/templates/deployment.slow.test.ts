import { execa } from 'execa';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { genCode } from '../../src/index.js';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { builtProject, projectWith, SERVICE, taskflow } from '../support/build.js';
import { freePort } from '../support/http.js';
import type { Project } from '../support/project.js';
import { start, transpile, type RunningService } from '../support/service.js';
import { PASSWORD } from '../support/users.js';

const TITLE = `</title><b id="markup">R&amp;D</b> "{{x}}" \${y}`;

let built: Project;
let standardized: RunningService;
let plain: RunningService;

beforeAll(async () => {
  const description = '<img src="x" onerror="document.title = 1"> Some *notes*.';
  const project = projectWith({ api: { service: { name: 'odd', title: TITLE, description } } });
  await genCode({ cwd: project.dir });
  await transpile(project.service());
  plain = await start(project.service());
  built = await builtProject(taskflow());
  standardized = await start(built.service());
});

afterAll(() => Promise.all([standardized?.stop(), plain?.stop()]));

test("the image's health check passes only while the service runs", async () => {
  const line = /HEALTHCHECK[^]*?CMD (\[.*\])/.exec(built.read(`${SERVICE}/Dockerfile`))![1]!;
  const [command, ...args] = JSON.parse(line);
  const check = async (port: unknown) =>
    (await execa(command, args, { env: { PORT: `${port}` }, reject: false })).exitCode;
  expect(await check(new URL(standardized.origin).port)).toBe(0);
  expect(await check(await freePort())).toBe(1);
});

test('the image runs the service with source maps', () => {
  const command = /^CMD (.*)$/m.exec(built.read(`${SERVICE}/Dockerfile`))![1]!;
  expect(JSON.parse(command)).toEqual(['node', '--enable-source-maps', 'dist/server.js']);
});

test('the compose file points the service at its servers, and publishes neither', () => {
  const { name, services } = parse(built.read(`${SERVICE}/compose.yaml`));
  const { api, ...servers } = services;
  const hosts = ['DATABASE_URL', 'REDIS_URL'].map((key) => new URL(api.environment[key]).hostname);
  expect(name).toBe('taskflow');
  expect([Object.keys(servers), Object.keys(api.depends_on)]).toEqual([hosts, hosts]);
  expect(hosts.filter((host) => servers[host].ports)).toEqual([]);
});

test.each(['/docs', '/docs/', '/redoc'])('%s and its assets need no token', async (path) => {
  const { status, headers, text } = await standardized.call('GET', path);
  expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
  const assets = text.match(/(?<=(?:src|href)=")\/[^"]+/g)!;
  expect(assets.length).toBeGreaterThan(1);
  for (const asset of assets) {
    const response = await standardized.call('HEAD', asset);
    expect(response.status).toBe(200);
    expect(response.headers.get('content-type')).toMatch(/^text\/(css|javascript)/);
  }
});

test.each(['/docs/assets/package.json', '/docs/assets/..%2Fexpress%2Findex.js', '/redoc/assets/%'])(
  'no other file of a package is served: %s',
  async (path) => {
    const { status, body } = await plain.call('GET', path);
    expect(`${status} ${body.code}`).toMatch(/^(404 route\/not_found|400 request\/malformed)$/);
  },
);

describe.skipIf(noBrowser)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  /** `errors` collects script errors, breaches of the policy, and requests that leave the service. */
  async function open(service: RunningService, path: string) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 760 } });
    page.setDefaultTimeout(60_000);
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (line) => /Security Policy/.test(line.text()) && errors.push(line.text()));
    await page.route(
      (url) => url.origin !== service.origin,
      (route) => (errors.push(`Sent: ${route.request().url()}`), route.abort()),
    );
    await page.goto(service.origin + path);
    return { page, errors };
  }

  async function execute(page: Page, id: string, body: object) {
    const block = page.locator(`.opblock[id$="-${id}"]`);
    await block.locator('.opblock-summary-control').click();
    await block.getByRole('button', { name: 'Try it out' }).click();
    await block.locator('textarea').fill(JSON.stringify(body));
    await block.getByRole('button', { name: 'Execute' }).click();
    const response = block.locator('.live-responses-table tbody');
    const shown = await response.locator('.highlight-code code').innerText();
    const status = await response.locator('.response-col_status').innerText();
    await block.locator('.opblock-summary-control').click();
    return { status, ...JSON.parse(shown) };
  }

  test('a user logs in, authorizes and creates a project in Swagger UI', async () => {
    const credentials = { email: 'ada@example.com', password: PASSWORD };
    const json = { ...credentials, full_name: 'Ada' };
    await standardized.call('POST', '/api/v1/auth/register', { json });
    const { page, errors } = await open(standardized, '/docs');

    const token = (await execute(page, 'login', credentials)).data.access_token;
    await page.locator('.auth-wrapper .authorize').click();
    await page.locator('.modal-ux input').fill(token);
    await page.locator('.modal-ux .authorize').click();
    await page.locator('.modal-ux .btn-done').click();
    const created = await execute(page, 'create_project', { name: 'Apollo' });

    expect(created).toMatchObject({ status: '201', data: { name: 'Apollo' } });
    const stored = await standardized.call('GET', `/api/v1/projects/${created.data.id}`, { token });
    expect(stored.data.name).toBe('Apollo');
    expect(errors).toEqual([]);
    await page.close();
  });

  test('ReDoc shows the operations and finds them; only its own logo is blocked', async () => {
    const { page, errors } = await open(standardized, '/redoc');
    await page.getByRole('textbox', { name: 'Search' }).fill('archive');
    const found = page.locator('[data-role="search:results"]');
    expect(await found.innerText()).toMatch(/archive/i);
    expect(errors.filter((error) => !/logo-mini\.svg.*Security Policy/.test(error))).toEqual([]);
    await page.close();
  });

  test.each(['/docs', '/redoc'])('the title stays text at %s of a plain service', async (path) => {
    const { page, errors } = await open(plain, path);
    expect(await page.getByRole('heading').first().innerText()).toContain(TITLE);
    expect(await page.title()).toBe(TITLE);
    expect(await page.locator('#markup, [onerror]').count()).toBe(0);
    expect(errors.filter((error) => error.startsWith('Sent'))).toEqual([]);
    await page.close();
  });
});
