import { AssertionError } from 'node:assert';
import zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { NotTried } from '../../../src/standards/probe.js';
import { parseAddress } from '../../../src/verify/remote/address.js';
import { samplePaths } from '../../../src/verify/remote/routes.js';
import { safeSender } from '../../../src/verify/remote/send.js';
import { serve } from './support.js';

test.each(['a.test', 'ftp://a.test', 'http://me:secret@a.test', 'http://a.test/?secret'])(
  '%s is bad usage, and is not repeated',
  (text) => {
    const message = expect.not.stringContaining('secret');
    expect(() => parseAddress(text)).toThrow(expect.objectContaining({ exitCode: 2, message }));
  },
);

test('only safe methods are sent, below the prefix, and to no other server', async () => {
  const other = await serve((_, res) => res.end());
  const { url, seen } = await serve((_, res) =>
    res.writeHead(302, { location: other.url.href }).end(),
  );
  const send = safeSender(new URL('/api/', url));
  expect((await send({ path: '/a' })).status).toBe(302);
  await safeSender(url)({ method: 'HEAD', path: `//${other.url.host}/b` });
  await expect(send({ path: other.url.href })).rejects.toThrow('does not start with a slash');
  await expect(send({ method: 'DELETE', path: '/a' })).rejects.toThrow('may not send DELETE');
  expect(seen).toEqual(['GET /api/a', `HEAD //${other.url.host}/b`]);
  expect(other.seen).toEqual([]);
});

test.each([
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['br', zlib.brotliCompressSync],
])('a body in %s is decoded, up to the cap', async (encoding, encode) => {
  const { url } = await serve((req, res) => {
    res.writeHead(200, { 'content-type': 'application/json', 'content-encoding': encoding });
    res.end(encode(JSON.stringify('a'.repeat(Number(req.url!.slice(1))))));
  });
  const send = safeSender(url, { timeoutMs: 60_000, maxBytes: 100 });
  expect((await send({ path: '/3' })).body).toBe('aaa');
  expect((await send({ method: 'HEAD', path: '/3' })).text).toBe('');
  await expect(send({ path: '/500' })).rejects.toThrow('more than 100 bytes');
});

test('a rate limit, or a response without end, is no failure; a broken connection is', async () => {
  const { url } = await serve((req, res) => {
    if (req.url === '/limited') res.writeHead(429).end();
    else if (req.url === '/reset') req.socket.destroy();
    else if (req.url === '/events')
      res.writeHead(200, { 'content-type': 'text/event-stream' }).write(':');
    else res.write(req.url === '/large' ? 'a'.repeat(200) : 'a');
  });
  const send = safeSender(url, { timeoutMs: 60_000, maxBytes: 100 });
  await expect(send({ path: '/limited' })).rejects.toThrow(NotTried);
  await expect(send({ path: '/large' })).rejects.toThrow(NotTried);
  await expect(send({ path: '/reset' })).rejects.toThrow(AssertionError);
  expect((await send({ path: '/events' })).status).toBe(200);
  const impatient = safeSender(url, { timeoutMs: 50, maxBytes: 100 });
  await expect(impatient({ path: '/slow' })).rejects.toThrow(NotTried);
});

test.each([
  [{}, { success: false, data: null, error: { code: 'a/b' }, meta: { request_id: '1' } }, 'a/b'],
  [{ 'content-type': 'application/problem+json' }, { code: 'a/b', request_id: '1' }, 'a/b'],
  [{ 'x-error-code': 'a/%C3%A9' }, { fault: 1 }, 'a/é'],
  [{}, { error: { code: 'its own' } }, undefined],
])('the error is read from its format: %j %j', async (headers, body, code) => {
  const { url } = await serve((_, res) => {
    res
      .writeHead(400, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify(body));
  });
  expect((await safeSender(url)({ path: '/' })).error?.code).toBe(code);
});

test('routes of Express 4 and 5 become paths', () => {
  const routes = ['/a/:id(\\d+)', '/a/:id?', '/b{/:id}', '/c/*rest', '/ab+c', '/größe', '/d%20e'];
  expect(samplePaths(routes)).toEqual(['/a/1', '/b/1', '/c/1', '/gr%C3%B6%C3%9Fe', '/d%20e']);
});
