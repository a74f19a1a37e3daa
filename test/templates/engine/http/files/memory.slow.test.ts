import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../../../../support/project.js';
import { start } from '../../../../support/service.js';
import { User } from '../../../../support/users.js';
import { filesService } from './support.js';

const MB = 2 ** 20;
const SIZE = 600 * MB;
const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n';

let dir: string;
beforeAll(async () => void (dir = await filesService(['auth', 'validation', 'idempotency'])));

it.skipIf(process.platform !== 'linux').each([
  ['/echo', 'application/octet-stream', '', ''],
  ['/echo-form', 'multipart/form-data; boundary=b', PART, '\r\n--b--\r\n'],
])('600 MB go to %s and back, and most never are in memory', async (path, type, head, tail) => {
  const service = await start(dir, { TMPDIR: scratchFolder() });
  onTestFinished(async () => void (await service.stop()));
  const peak = () =>
    1024 *
    Number(
      /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${service.process.pid}/status`, 'utf8'))![1],
    );
  const before = peak();

  const authorization = `Bearer ${User.issued(service).token}`;
  const headers = { authorization, 'content-type': type, 'idempotency-key': 'one' };
  const request = http.request(`${service.origin}/api/v1${path}`, { method: 'POST', headers });
  const chunks = [head, ...Array(SIZE / MB).fill(Buffer.alloc(MB, 'x')), tail];
  const [[response]] = await Promise.all([once(request, 'response'), pipeline(chunks, request)]);
  // A service that read ahead of its client would do so now.
  await sleep(2000);
  let received = 0;
  for await (const chunk of response) received += chunk.length;

  expect([response.statusCode, received]).toEqual([200, SIZE]);
  expect(peak() - before).toBeLessThan(SIZE / 4);
});
