import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { build } from '../../src/index.js';
import { builtProject, SERVICE } from '../support/build.js';
import type { Project } from '../support/project.js';
import { start } from '../support/service.js';

const RULES = `${SERVICE}/prometheus-alerts.yaml`;

const noPromtool = !(process.env.PATH ?? '')
  .split(path.delimiter)
  .some((dir) => fs.existsSync(path.join(dir, 'promtool')));
if (noPromtool && process.env.STDGEN_REQUIRE_SERVERS === '1') {
  throw new Error('Tests need promtool on the PATH');
}

const ROUTES = `export function registerRoutes(app, env) {
  env.platform.healthChecks.set('broken', () => Promise.reject(new Error('broken')));
}
`;

let project: Project;

beforeAll(async () => {
  project = await builtProject({
    standards: ['metrics'],
    api: { service: { name: 'shop' } },
    custom: { 'routes.ts': ROUTES },
  });
});

it('uses only metrics and labels that the service serves', async () => {
  const service = await start(project.service());
  await service.call('GET', '/health');
  const { text } = await service.call('GET', '/metrics').finally(() => service.stop());
  expect(text).toContain('http_requests_total{method="GET",route="/health",status="503"} 1');

  const { rules } = parse(project.read(RULES)).groups[0];
  const selectors = rules.flatMap(({ expr }: any) => [...expr.matchAll(/(\w+)\{(.*?)\}/g)]);
  expect(selectors).toHaveLength(4);
  for (const [, metric, matchers] of selectors) {
    const sample = text.split('\n').find((line) => line.split(/[{ ]/)[0] === metric);
    expect(sample, metric).toBeDefined();
    // Prometheus adds `job` as it scrapes.
    for (const label of matchers.match(/\b(?!job)\w+(?=[=!])/g) ?? []) {
      expect(sample).toMatch(new RegExp(`[{,]${label}="`));
    }
  }
  expect(text).toMatch(/^http_request_duration_seconds_bucket\{le="1",/m);
});

describe.skipIf(noPromtool)('promtool', () => {
  const promtool = (...args: string[]) => execa('promtool', args, { cwd: project.dir });

  /** A counter that rises by `rate` each minute. */
  const requests = (route: string, status: number, rate: number, job = 'shop') => ({
    series: `http_requests_total{job="${job}",method="GET",route="${route}",status="${status}"}`,
    values: `0+${rate}x20`,
  });
  /** Of 100 requests a minute, `slow` take between 1 and 2.5 seconds. */
  const durations = (route: string, slow: number) =>
    ['0.5', '1', '2.5', '+Inf'].map((le, index) => ({
      series: `http_request_duration_seconds_bucket{job="shop",route="${route}",le="${le}"}`,
      values: `0+${index < 2 ? 100 - slow : 100}x20`,
    }));
  const up = { series: 'http_requests_in_flight{job="shop"}', values: '0x20' };
  const ok = requests('/items', 200, 90);
  const PROBES = ['/health', '/livez', '/readyz'];

  it('accepts the rules', async () => {
    expect((await promtool('check', 'rules', RULES)).stdout).toContain('3 rules found');
  });

  it.each([
    ['10% errors', [up, ok, requests('/items', 500, 10)], ['HighErrorRate']],
    [
      'errors among many probes',
      [up, requests('/items', 503, 1), requests('/livez', 200, 99)],
      ['HighErrorRate'],
    ],
    ['2% errors', [up, ok, requests('/items', 500, 2)], []],
    ['4xx', [up, ok, requests('/items', 404, 50)], []],
    ['failing probes', [up, ok, ...PROBES.map((probe) => requests(probe, 503, 50))], []],
    ["another job's errors", [up, ok, requests('/items', 500, 50, 'other')], []],
    [
      'one error and no other request',
      [up, { ...requests('/a', 500, 0), values: '0x10 1x10' }],
      [],
    ],
    ['no traffic', [up, requests('/items', 500, 0)], []],
    ['10% slow', [up, ...durations('/items', 10)], ['HighLatency']],
    ['2% slow', [up, ...durations('/items', 2)], []],
    ['slow probes', [up, ...PROBES.flatMap((probe) => durations(probe, 100))], []],
    ['no metrics', [], ['MetricsMissing']],
  ])('with %s, finds the right alerts firing', async (_name, input_series, firing) => {
    const fired = {
      expr: 'count by (alertname) (max_over_time(ALERTS{alertstate="firing"}[20m]))',
      eval_time: '20m',
      exp_samples: firing.map((name) => ({ labels: `{alertname="${name}"}`, value: 1 })),
    };
    const tests = [{ interval: '1m', input_series, promql_expr_test: [fired] }];
    project.write('rules.test.yaml', stringify({ rule_files: [RULES], tests }));
    expect((await promtool('test', 'rules', 'rules.test.yaml')).stdout).toContain('SUCCESS');
  });
});

it('takes the rules away with the standard', async () => {
  project.replace('specs/transformations.yaml', 'metrics', 'request_id');
  await build({ cwd: project.dir });
  expect(project.has(RULES)).toBe(false);
});
