import assert from 'node:assert/strict';
import path from 'node:path';
import { load, request } from '../support/load.js';
import { builtService, folderWith } from '../support/project.js';
import { medians, printTable, progress, ratio } from '../support/rounds.js';
import { Server } from '../support/server.js';
import { quoteProject } from '../support/specs.js';

const PATH = '/api/v1/quotes/widget?quantity=3';
const WARM_UP_S = 2;
const MEASURE_S = 4;
const PEERS = path.join(import.meta.dirname, '../peers');

type Measure = () => Promise<{ perSecond: number; p99Ms: number; megabytes: number }>;

export async function serviceSuite(): Promise<void> {
  progress('Building the services');
  const small = builtService(folderWith('five', quoteProject(5)));
  const large = builtService(folderWith('thousand', quoteProject(1000)));
  const oneToken = [request('GET', PATH, 'caller')];
  const manyTokens = Array.from({ length: 10_000 }, (_, index) =>
    request('GET', PATH, `caller-${index}`),
  );

  const results = await medians({
    stdgen: measure('dist/server.js', small, oneToken),
    'Fastify, same duties': measure('fastify.js', PEERS, oneToken),
    'stdgen, last of 1,000 operations': measure('dist/server.js', large, oneToken),
    'Express, no middleware': measure('express-bare.js', PEERS, oneToken, { hasDuties: false }),
    'Express, usual middleware': measure('express-usual.js', PEERS, oneToken),
    'NestJS, same duties': measure('nest.js', PEERS, oneToken),
    'stdgen, 10,000 tokens': measure('dist/server.js', small, manyTokens),
    'Fastify, 10,000 tokens': measure('fastify.js', PEERS, manyTokens),
  });
  printTable(
    ['Server', 'Requests a second', 'p99, ms', 'Memory, MB', 'stdgen against it'],
    Object.entries(results).map(([name, { perSecond, p99Ms, megabytes }]) => {
      const ours = results[name.endsWith('tokens') ? 'stdgen, 10,000 tokens' : 'stdgen'];
      return [
        name,
        perSecond,
        p99Ms,
        megabytes,
        name.startsWith('stdgen') ? '' : ratio(ours.perSecond, perSecond),
      ];
    }),
  );
  const last = results['stdgen, last of 1,000 operations'].perSecond;
  console.log(
    `\nThe last of 1,000 operations against the last of 5: ${ratio(last, results.stdgen.perSecond)}`,
  );
}

function measure(
  script: string,
  cwd: string,
  requests: Buffer[],
  { hasDuties = true } = {},
): Measure {
  return async () => {
    const server = await Server.start(script, cwd);
    if (hasDuties) await assertDuties(server.port, requests[0]);
    await load(server.port, requests, WARM_UP_S);
    const result = await load(server.port, requests, MEASURE_S);
    const megabytes = server.residentMegabytes();
    await server.stop();
    return { ...result, megabytes };
  };
}

/** A contender that skipped a duty would win unfairly. */
async function assertDuties(port: number, sample: Buffer | undefined): Promise<void> {
  const headers = { authorization: /Bearer \S+/.exec(String(sample))?.[0] ?? '' };
  const url = `http://127.0.0.1:${port}${PATH}`;
  const response = await fetch(url, { headers });
  const { data, meta } = (await response.json()) as { data: object; meta: { request_id: string } };
  assert.deepEqual(data, { sku: 'widget', quantity: 3, total: 7.5 });
  assert.equal(meta.request_id, response.headers.get('x-request-id'));
  for (const header of ['content-security-policy', 'ratelimit'])
    assert(response.headers.has(header));
  assert.equal((await fetch(url)).status, 401);
  assert([400, 422].includes((await fetch(`${url}000`, { headers })).status));
}
