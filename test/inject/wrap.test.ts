import { expect, test } from 'vitest';
import { injectStandards, inspectStandards, serviceTarget } from '../../src/inject/index.js';
import { applied, findings, ROUTES, strip } from './support.js';

const SOURCE = `import type { Express } from 'express';

export function registerRoutes(app: Express): void {
  app.get('/a', (_req, res) => res.json({ a: 1 }));
  app.get('/b', (_req, res) => res.end(JSON.stringify({ b: 1 })));
}
`;
const HELPER = 'export const reply = (res, body) => res.status(200).json(body);\n';

const unwrapping = serviceTarget('none');
const inject = (text: string) => injectStandards(new Map([[ROUTES, text]]), unwrapping);
const inspect = (text: string) =>
  inspectStandards(new Map([[ROUTES, text]]), unwrapping).map(({ code }) => code);

test('without wrapping, routes get their standards and sends are neither edited nor listed', () => {
  const { files, wrapped, skipped, modified } = inject(SOURCE);
  expect(files.get(ROUTES)).not.toMatch(/RESPONSE_WRAP|envelope/);
  expect({ wrapped, skipped }).toEqual({ wrapped: 0, skipped: [] });
  expect(modified).toMatchObject([{ injections: ['route_standards'] }]);
  expect(inspect(files.get(ROUTES)!)).toEqual([]);
});

test.each([SOURCE, HELPER])('switching adds and removes exactly the regions of sends', (source) => {
  const [wrapped, unwrapped] = [applied(source), inject(source).files.get(ROUTES)!];
  expect(inspect(wrapped)).toContain('marker/outdated');
  expect(inject(wrapped).files.get(ROUTES)).toBe(unwrapped);
  expect(findings(unwrapped)).toEqual([expect.stringContaining('source/unwrapped-send')]);
  expect(applied(unwrapped)).toBe(wrapped);
  expect(strip(unwrapped).files.get(ROUTES)).toBe(source);
});
