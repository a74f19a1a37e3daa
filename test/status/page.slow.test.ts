import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { StatusResult } from '../../src/index.js';
import { renderHtml } from '../../src/status/html.js';
import { statusView } from '../../src/status/status-view.js';
import { launchBrowser, noBrowser } from '../support/browser.js';
import { Project } from '../support/project.js';
import { resultWith, serviceSaying, waiver } from './support.js';

const FLEET = resultWith(
  { path: 'billing', waivers: [waiver('2031-03-01', 59)] },
  { path: 'catalog', standards: ['request_id'], waivers: [waiver('2030-12-29', -3)] },
  {
    path: 'orders',
    ok: false,
    waivers: [waiver('2031-01-08', 7)],
    diagnostics: [
      {
        code: 'source/unwrapped-send',
        severity: 'error',
        message: 'This JSON send is not wrapped.',
        remedy: 'Apply the standards.',
        location: { file: 'orders/app.js', line: 12, column: 3 },
      },
    ],
  },
);

describe.skipIf(noBrowser)('the status page', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  /** `events` are its errors, and its requests for anything but itself. */
  async function open(result: StatusResult, options?: BrowserContextOptions) {
    const project = new Project({ 'status.html': renderHtml(statusView(result)) });
    const url = pathToFileURL(project.path('status.html')).href;
    const page = await browser.newPage(options);
    const events: string[] = [];
    page.on('request', (request) => request.url() !== url && events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    await page.goto(url);
    return { page, events };
  }

  const shown = (page: Page, table = 'Services') =>
    page.getByRole('table', { name: table }).getByRole('rowheader').allInnerTexts();

  test('it starts with the failures and the soonest waivers, and loads nothing', async () => {
    const { page, events } = await open(FLEET);
    expect(await shown(page)).toEqual(['orders', 'billing', 'catalog']);
    expect(await shown(page, 'Waivers')).toEqual(['catalog', 'orders', 'billing']);
    expect(await page.getByText('orders/app.js:12').isVisible()).toBe(true);
    await page.getByRole('link', { name: 'billing' }).first().click();
    expect(await page.locator('details[open]:target summary').innerText()).toBe('billing ok');
    expect(events).toEqual([]);
  });

  test('it sorts from the keyboard, by text, by number and by standard', async () => {
    const { page } = await open(FLEET);
    const press = (name: string) =>
      page.getByRole('button', { name, exact: true }).first().press('Enter');
    await press('Service');
    expect(await shown(page)).toEqual(['billing', 'catalog', 'orders']);
    await press('auth');
    expect((await shown(page))[0]).toBe('catalog');
    await press('Due');
    await press('Due');
    expect(await shown(page, 'Waivers')).toEqual(['billing', 'orders', 'catalog']);
    expect(await page.locator('[aria-sort]').allInnerTexts()).toEqual(['auth', 'Due']);
  });

  test('its filters apply to the services, their waivers and their details', async () => {
    const { page } = await open(FLEET);
    await page.getByLabel('Search').fill('UNWRAPPED app.js');
    expect([await shown(page), await shown(page, 'Waivers')]).toEqual([['orders'], ['orders']]);
    expect(await page.locator('details:visible').count()).toBe(1);
    await page.getByLabel('Search').clear();
    await page.getByRole('combobox').selectOption({ label: 'Lacks auth' });
    expect(await shown(page)).toEqual(['catalog']);
    await page.getByLabel('Failing only').check();
    expect(await page.getByRole('status').innerText()).toBe('Showing 0 of 3');
  });

  test('text from a spec stays text', async () => {
    const text = '"\'></script></title><img src=x onerror=alert(1)>{{title}}';
    const { page, events } = await open(resultWith(serviceSaying(text)));
    expect(await shown(page)).toEqual([text]);
    expect(await page.locator('img, script').count()).toBe(1);
    expect(events).toEqual([]);
  });

  test('it shows everything without scripts, and fits a phone', async () => {
    const viewport = { width: 360, height: 700 };
    const { page } = await open(FLEET, { javaScriptEnabled: false, viewport });
    expect(await shown(page)).toHaveLength(3);
    expect(await page.getByRole('search').count()).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(viewport.width);
  });
});
