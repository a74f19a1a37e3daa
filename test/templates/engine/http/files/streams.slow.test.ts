// Streams that fail, stall or lie about their size.
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { builtProject } from '../../../../support/build.js';
import { start, type RunningService } from '../../../../support/service.js';

const api = `
operations:
  report:
    route: POST /reports/{kind}
    output: { format: binary, contentMediaType: text/plain }
`;

const report = `import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { ok } from '../../domain/index.js';

export const report = async (env, { params: { kind } }) => {
  const closed = () => env.logger.info({ kind }, 'closed');
  // As a slow commit does, this puts time between the return and the first read.
  await env.afterCommit(() => sleep(100));
  if (kind === 'missing') return ok(createReadStream('no such file'));
  if (kind === 'node') return ok({ body: new Readable({ read() { this.done ??= this.push('a'); } }).on('close', closed) });
  if (kind === 'web') return ok(new ReadableStream({ start: (it) => it.enqueue(Buffer.from('a')), cancel: closed }));
  return ok({ body: Readable.from(['a'.repeat(3000)]), size: Number(kind) });
};`;

let service: RunningService;
beforeAll(async () => {
  const standards = ['logging', 'compression', 'cors'];
  const project = await builtProject({
    standards,
    api,
    custom: { 'operations/report.ts': report },
  });
  service = await start(project.service(), { ALLOWED_ORIGINS: 'https://app.test' });
});
afterAll(() => service.stop());

const post = (kind: string, headers = {}) =>
  fetch(`${service.origin}/api/v1/reports/${kind}`, { method: 'POST', headers });

it('responds with 500 to a stream that fails before it is read, and goes on serving', async () => {
  expect([(await post('missing')).status, (await post('3000')).status]).toEqual([500, 200]);
});

it.each(['node', 'web'])('closes an idle %s stream when the client leaves', async (kind) => {
  await (await post(kind, { 'accept-encoding': 'identity' })).body!.cancel();
  const line = expect.objectContaining({ msg: 'closed', kind });
  await vi.waitFor(() => expect(service.logLines()).toContainEqual(line), 10_000);
});

it.each(['identity', 'gzip'])(
  'never lets a file of another size look whole, as %s',
  async (coding) => {
    const outcomeOf = (size: string) =>
      post(size, { 'accept-encoding': coding })
        .then(async (response) => (response.ok ? (await response.text()).length : 'failed'))
        .catch(() => 'failed');
    const outcomes = await Promise.all(['2000', '3000', '9000'].map(outcomeOf));
    expect(outcomes).toEqual(['failed', 3000, 'failed']);
  },
);

it("lets a page of another origin read the file's name", async () => {
  const { headers } = await post('3000', { origin: 'https://app.test' });
  expect(headers.get('access-control-expose-headers')).toContain('Content-Disposition');
});
