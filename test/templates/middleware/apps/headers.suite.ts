import { describe, expect, it } from 'vitest';
import { EXPRESS_VERSIONS, serveApp, tokenOf } from './support.js';

const origin = 'https://app.example.com';
const preflight = {
  'access-control-request-method': 'DELETE',
  'access-control-request-headers': 'authorization',
};

describe.each(EXPRESS_VERSIONS)('on Express %i', (_version, express) => {
  describe('cors', () => {
    const serve = (ALLOWED_ORIGINS: string) =>
      serveApp([{ id: 'cors' }, { id: 'auth' }], { express, variables: { ALLOWED_ORIGINS } });

    it('handles a preflight ahead of auth, but no other OPTIONS request', async () => {
      const app = await serve('http://localhost:5173, HTTPS://App.example.com:443/');
      const response = await app.send('OPTIONS', '/things', { headers: { origin, ...preflight } });
      expect(response.status).toBe(204);
      expect(Object.fromEntries(response.headers)).toMatchObject({
        'access-control-allow-origin': origin,
        'access-control-allow-credentials': 'true',
        'access-control-allow-headers': 'authorization',
        'access-control-allow-methods': expect.stringContaining('DELETE'),
      });
      expect((await app.send('OPTIONS', '/things', { headers: { origin } })).status).toBe(401);
    });

    it('lets a page read an error and its request id', async () => {
      const { status, headers } = await (await serve(origin)).get('/', { headers: { origin } });
      expect([status, headers.get('access-control-allow-origin')]).toEqual([401, origin]);
      expect(headers.get('access-control-expose-headers')).toContain('X-Request-ID');
    });

    it('grants another origin nothing', async () => {
      const app = await serve(origin);
      for (const other of [`${origin}.example.org`, 'null']) {
        for (const method of ['GET', 'OPTIONS']) {
          const options = { token: tokenOf(), headers: { origin: other, ...preflight } };
          const { headers } = await app.send(method, '/', options);
          expect([...headers.keys()].filter((name) => name.startsWith('access-control'))).toEqual(
            [],
          );
          expect(headers.get('vary')).toBe('Origin');
        }
      }
    });

    it('never pairs * with credentials', async () => {
      const { headers } = await (await serve('*')).get('/', { headers: { origin } });
      expect(headers.get('access-control-allow-origin')).toBe('*');
      expect(headers.has('access-control-allow-credentials')).toBe(false);
    });

    it('does not start with an entry that is no origin', async () => {
      for (const entry of [
        'app.example.com',
        `${origin}/page`,
        'https://*.example.com',
        `*,${origin}`,
      ]) {
        await expect(serve(entry)).rejects.toThrow(/ALLOWED_ORIGINS must be/);
      }
    });
  });

  it('security_headers hardens errors too, within its scope', async () => {
    const standard = { id: 'security_headers', applies_to: { exclude: ['/legacy/*'] } };
    const app = await serveApp([standard], { express, routes: () => {} });
    const { status, headers } = await app.get('/nowhere');
    expect([status, headers.get('x-content-type-options')]).toEqual([404, 'nosniff']);
    expect(headers.get('content-security-policy')).toContain("default-src 'self'");
    expect(headers.has('x-powered-by')).toBe(false);
    expect((await app.get('/legacy/page')).headers.has('content-security-policy')).toBe(false);
  });

  it('compression starts at min_bytes, and spares events and callers that decline', async () => {
    const app = await serveApp([{ id: 'compression' }], {
      express,
      routes: (app) =>
        app.get('/:size', (req, res) => {
          res.type(String(req.query.type ?? 'text/plain')).send('x'.repeat(+req.params.size));
        }),
    });
    const encodingOf = async (path: string, accepted = 'gzip') => {
      const { headers, text } = await app.get(path, { headers: { 'accept-encoding': accepted } });
      expect(text).toMatch(/^x{499,500}$/);
      return headers.get('content-encoding');
    };
    expect([await encodingOf('/499'), await encodingOf('/500')]).toEqual([null, 'gzip']);
    expect([await encodingOf('/500', 'br'), await encodingOf('/500', 'identity')]).toEqual([
      'br',
      null,
    ]);
    expect(await encodingOf('/500?type=text/event-stream')).toBe(null);
  });

  it.each([
    ['zh-CN,zh;q=0.9,en;q=0.8', 'zh', '该路由不存在'],
    ['fr, en-GB;q=0.5', 'en', 'There is no such route'],
    ['fr', 'ja', 'そのルートは存在しません'],
    ['*', 'ja', 'そのルートは存在しません'],
    [';;q=,', 'ja', 'そのルートは存在しません'],
  ])('error_handler responds to %j in %s', async (accepted, language, message) => {
    const standard = { id: 'error_handler', config: { default_language: 'ja' } };
    const app = await serveApp([standard], { express, routes: () => {} });
    const { headers, body } = await app.get('/', { headers: { 'accept-language': accepted } });
    expect([headers.get('content-language'), body.error.message]).toEqual([language, message]);
  });
});
