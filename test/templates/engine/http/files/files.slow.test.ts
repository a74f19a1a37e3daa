import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../../../../support/project.js';
import { start, type RunningService } from '../../../../support/service.js';
import { typeErrors } from '../../../../support/type-errors.js';
import { User } from '../../../../support/users.js';
import { filesService } from './support.js';

const TMPDIR = scratchFolder();
const BYTES = randomBytes(3000);
const hashOf = (bytes: Buffer | string) => createHash('sha256').update(bytes).digest('hex');
const spooled = () => fs.readdirSync(TMPDIR);

let [dir, box] = ['', ''];
let service: RunningService;
let ann: User;
beforeAll(async () => {
  const validation = { id: 'validation', config: { max_body_bytes: 2000 } };
  dir = await filesService(['logging', 'auth', validation, 'idempotency', 'cache', 'compression']);
  service = await start(dir, { TMPDIR });
  ann = User.issued(service);
  box = `/boxes/${(await ann.create('/boxes', {})).id}`;
});
afterAll(() => service.stop());
afterEach(async () => {
  await vi.waitFor(() => expect(spooled()).toEqual([]), 10_000);
  expect(service.logLines().filter(({ level }) => level === 'error')).toEqual([]);
});

const put = (body: Buffer | string, type: string, headers = {}, by = ann) =>
  by.call('PUT', `${box}/file`, undefined, { body, headers: { 'content-type': type, ...headers } });

/** A PUT of unknown length, which stays open after its first bytes. */
function begin(by: User, path = `${box}/file`, more = {}, method = 'PUT') {
  const headers = { authorization: `Bearer ${by.token}`, 'content-type': 'image/png', ...more };
  const request = http.request(`${by.service.origin}/api/v1${path}`, { method, headers });
  const status = new Promise((resolve) => request.on('response', (res) => resolve(res.statusCode)));
  request.on('error', () => {}).write(BYTES.subarray(0, 100));
  return { request, status };
}

it('has types that fit the functions', () => expect(typeErrors([dir])).toEqual([]));

describe('a whole body', () => {
  it.each([
    [BYTES, 'image/png'],
    ['', 'image/png'],
    ['{ not JSON', 'application/json'],
  ])('reaches the function as it was sent (%#)', async (body, type) => {
    expect((await put(body, type)).data).toEqual({ type, hash: hashOf(body) });
  });

  it.each([
    [413, Buffer.alloc(3001), 'image/png', {}],
    [415, BYTES, 'text/html', {}],
    [415, BYTES, 'image/*', {}],
    [415, BYTES, 'image/png', { 'content-encoding': 'gzip' }],
    [412, BYTES, 'image/png', { 'if-match': '"old"' }],
  ])('gets %d (%#)', async (status, body, type, headers) => {
    expect((await put(body, type, headers)).status).toBe(status);
  });

  it('is required', async () => {
    expect((await ann.call('PUT', `${box}/file`)).status).toBe(422);
  });

  it('of unknown length gets 413 as soon as it is too large', async () => {
    const { request, status } = begin(ann);
    request.write(BYTES);
    expect(await status).toBe(413);
    request.destroy();
  });

  it('is not read for a stranger, or for a row that is not there', async () => {
    const uploads = [begin(User.issued(service)), begin(ann, '/boxes/none/file')];
    expect(await Promise.all(uploads.map(({ status }) => status))).toEqual([403, 404]);
    expect(spooled()).toEqual([]);
    for (const { request } of uploads) request.destroy();
  });

  it('holds no lock while it arrives, and is checked against the row once it has', async () => {
    const other = `/boxes/${(await ann.create('/boxes', {})).id}`;
    const { request, status } = begin(ann, `${other}/file`);
    await vi.waitFor(() => expect(spooled()).toHaveLength(1), 10_000);
    expect((await ann.call('DELETE', other)).status).toBe(204);
    request.end();
    expect(await status).toBe(404);
  });

  it('leaves neither a file nor a used key behind if the client goes away', async () => {
    const key = { 'idempotency-key': 'cut' };
    const { request } = begin(ann, undefined, key);
    await vi.waitFor(() => expect(spooled()).toHaveLength(1), 10_000);
    await once(request.destroy(), 'error');
    await vi.waitFor(() => expect(spooled()).toEqual([]), 10_000);
    expect((await put(BYTES, 'image/png', key)).status).toBe(200);
  });

  it('leaves no file behind if it stalls until the timeout', async () => {
    const timeout = { id: 'timeout', config: { default_ms: 1500 } };
    const timed = await start(await filesService(['auth', timeout]), { TMPDIR });
    onTestFinished(async () => void (await timed.stop()));
    const { request, status } = begin(User.issued(timed), '/echo', {}, 'POST');
    await vi.waitFor(() => expect(spooled()).toHaveLength(1), 10_000);
    expect(await status).toBe(504);
    await vi.waitFor(() => expect(spooled()).toEqual([]), 10_000);
    request.destroy();
  });

  it('is replayed for its Idempotency-Key, which other bytes cannot use', async () => {
    const send = (body: Buffer | string) => put(body, 'image/png', { 'idempotency-key': 'one' });
    const [first, second] = [await send(BYTES), await send(BYTES)];
    expect([second.data, second.headers.get('idempotent-replayed')]).toEqual([first.data, 'true']);
    expect((await send('other')).status).toBe(422);
  });
});

describe('a form', () => {
  const pdf = (bytes: Buffer | string = BYTES, name = 'a.pdf', type = 'application/pdf') =>
    new File([bytes], name, { type });
  const post = (...parts: [string, string | File][]) => {
    const body = new FormData();
    for (const part of parts) body.append(...part);
    return ann.call('POST', `${box}/files`, undefined, { body });
  };

  it('gives its files and its fields, in any order', async () => {
    const { data } = await post(['pages', pdf('1', 'ü.txt')], ['cover', pdf()], ['copies', '3']);
    expect(data).toMatchObject({ copies: 3, box: { label: '' } });
    expect(data.box).not.toHaveProperty('_creator');
    expect(data.files).toEqual([
      ['a.pdf', hashOf(BYTES)],
      ['ü.txt', hashOf('1')],
    ]);
  });

  it('is replayed for its Idempotency-Key, although its boundary differs', async () => {
    const send = async (bytes: Buffer) => {
      const body = new FormData();
      body.append('file', pdf(bytes));
      const headers = { 'idempotency-key': 'form' };
      const response = await ann.call('POST', '/echo-form', undefined, { body, headers });
      return [response.status, response.headers.get('idempotent-replayed')];
    };
    const bytes = Buffer.from('text');
    expect([await send(bytes), await send(bytes), await send(BYTES)]).toEqual([
      [200, null],
      [200, 'true'],
      [422, null],
    ]);
  });

  it('leaves out a file input that is empty', async () => {
    const pages = [pdf('1'), pdf('', '', 'application/octet-stream'), pdf('2')];
    const parts = pages.map((page): [string, File] => ['pages', page]);
    expect((await post(['cover', pdf()], ...parts)).data.files).toHaveLength(3);
  });

  it.each([
    ['../../etc/passwd', 'passwd'],
    ['C:\\Windows\\a.pdf', 'a.pdf'],
    ['..', ''],
    ['a\u202efdp.exe', 'afdp.exe'],
  ])('gives the name %j as %j', async (sent, name) => {
    expect((await post(['cover', pdf('1', sent)])).data.files).toEqual([[name, hashOf('1')]]);
  });

  it.each<[number, ...[string, string | File][]]>([
    [413, ['cover', pdf(Buffer.alloc(3001))]],
    [413, ['cover', pdf()], ['pages', pdf(Buffer.alloc(2001))]],
    [413, ['cover', pdf()], ['copies', '1'.repeat(2001)]],
    [413, ['cover', pdf()], ['copies', pdf()]],
    [422, ['cover', pdf()], ['other', pdf()]],
    [415, ['cover', pdf('1', 'a.html', 'text/html')]],
    [422, ['copies', '1']],
    [422, ['cover', 'text']],
    [422, ['cover', pdf('1')], ['cover', pdf('2')]],
    [422, ['cover', pdf()], ['pages', pdf('1')], ['pages', pdf('2')], ['pages', pdf('3')]],
    [422, ['cover', pdf()], ['copies', 'many']],
    [422, ['cover', pdf()], ['other', '1']],
  ])('gets %d (%#)', async (status, ...parts) => {
    expect((await post(...parts)).status).toBe(status);
  });

  const part =
    'Content-Disposition: form-data; name="cover"; filename="a"\r\nContent-Type: application/pdf';
  it.each([
    [415, 'application/json', '{}'],
    [400, 'multipart/form-data', 'no boundary'],
    [400, 'multipart/form-data; boundary=b', `--b\r\n${part}\r\n\r\ncut off`],
    [400, 'multipart/form-data; boundary=b', '--b\r\nno header\r\n\r\n\r\n--b--\r\n'],
  ])('gets %d as %s (%#)', async (status, type, body) => {
    const options = { body, headers: { 'content-type': type } };
    expect((await ann.call('POST', `${box}/files`, undefined, options)).status).toBe(status);
  });
});

describe('a download', () => {
  const get = (query: Record<string, string>, by = ann) =>
    by.call('GET', `${box}/file?${new URLSearchParams(query)}`);

  it.each([
    ['', 'attachment'],
    ['a b.png', 'attachment; filename="a b.png"'],
    ['../a\r\nSet-Cookie: x', 'attachment; filename="aSet-Cookie: x"'],
    [
      '請求"; (1).png',
      `attachment; filename="___; (1).png"; filename*=UTF-8''%E8%AB%8B%E6%B1%82%22%3B%20%281%29.png`,
    ],
  ])('named %j is an attachment', async (name, disposition) => {
    const { text, headers } = await get({ name });
    expect([text, headers.get('content-disposition')]).toEqual(['bytes', disposition]);
  });

  it.each([
    ['image/png', 'image/png'],
    ['text/plain; charset=utf-8', 'text/plain; charset=utf-8'],
    ['text/html', 'application/octet-stream'],
    ['text/plain;\r\nA: b', 'application/octet-stream'],
  ])('of the type %j is sent as %s', async (type, sent) => {
    expect((await get({ type })).headers.get('content-type')).toBe(sent);
  });

  it('is only for those who may read the row', async () => {
    expect((await get({}, User.issued(service))).status).toBe(403);
  });

  it('may be the upload itself', async () => {
    const body = 'text '.repeat(100_000);
    const options = { body, headers: { 'content-type': 'text/plain' } };
    expect((await ann.call('POST', '/echo', undefined, options)).text).toBe(body);
  });
});
