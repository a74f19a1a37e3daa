import { once } from 'node:events';
import { get, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import express5 from 'express';
import express4 from 'express4';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { contextOf } from '../../templates/service/src/engine/runtime/request-context.js';
import { Platform } from '../../templates/service/src/engine/runtime/platform.js';
import { requestId } from '../../templates/service/src/middleware/request-id.js';
import {
  envelope,
  envelopeIfJson,
  responseFormat,
} from '../../templates/service/src/middleware/response.js';
import { call } from '../support/http.js';

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (major, express: any) => {
  let server: Server;
  let origin: string;
  let handler: (res: any) => unknown;
  const respond = (given: typeof handler, method = 'GET') => {
    handler = given;
    return call(origin, method, '/', { headers: { 'x-request-id': 'id' } });
  };
  const sent = (body: unknown, status = 200) =>
    respond((res) => res.status(status).json(envelope(res, body)));

  beforeAll(async () => {
    const app = express().use(
      requestId({ header: 'X-Request-ID' }, new Platform({})),
      responseFormat(),
    );
    server = app.use((_req: unknown, res: unknown) => handler(res)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterAll(() => void server.close().closeAllConnections());

  it('wraps once', async () => {
    const { body } = await respond((res) => res.json(envelope(res, envelope(res, { n: 1 }))));
    const meta = { request_id: 'id', timestamp: expect.stringMatching(/Z$/) };
    expect(body).toEqual({ success: true, data: { n: 1 }, error: null, meta });
  });

  it.each([
    [{ message: 'No such book' }, 'No such book'],
    [{ error: { message: 'Deep' } }, 'Deep'],
    [{ errors: [{ msg: 'First' }, { msg: 'Second' }] }, 'First'],
    [{ toJSON: () => ({ error: 'Shown' }), message: 'Hidden' }, 'Shown'],
    ['Plain', 'Plain'],
    [{ error: true }, 'Not Found'],
    [new Error('never sent before'), 'Not Found'],
  ])('keeps the message and the body of the error %j', async (body, message) => {
    const details = JSON.parse(JSON.stringify([body]));
    expect((await sent(body, 404)).body).toMatchObject({
      success: false,
      data: null,
      error: { code: 'resource/not_found', message, details },
    });
  });

  it("moves the parts of an app's own envelope into the standard one", async () => {
    const { body } = await sent({ success: true, count: 1, data: [7] });
    expect(body).toMatchObject({ data: [7], meta: { count: 1, request_id: 'id' } });
  });

  it("passes on another service's envelopes under its own meta", async () => {
    const meta = { request_id: 'theirs', timestamp: 'then' };
    const error = { code: 'book/lent', message: 'Lent', details: [] };
    const good = await sent({ success: true, data: 1, error: null, meta });
    expect(good.body).toMatchObject({ data: 1, meta: { request_id: 'id' } });
    const bad = await sent({ success: false, data: null, error, meta }, 409);
    expect(bad.body).toMatchObject({ error, meta: { request_id: 'id' } });
  });

  it.each([
    { success: true, user: 1 },
    { success: true, data: 1, error: 'partly' },
    { success: true, data: 1, timestamp: 5 },
    { success: true, data: 1, page: 1, meta: { page: 2 } },
  ])('nests %j, which could not be taken apart without loss', async (body) => {
    expect((await sent(body)).data).toEqual(body);
  });

  it.each([
    [{ success: false, error: 'Sold out' }, 'Sold out'],
    [{ success: false, data: 1 }, 'The request failed'],
  ])('keeps %j a failure, though its status is 200', async (failure, message) => {
    const { status, body } = await sent(failure);
    const error = { code: 'request/rejected', message, details: [failure] };
    expect([status, body]).toMatchObject([200, { success: false, data: null, error }]);
  });

  it("never takes an operation's output apart", async () => {
    const output = { success: true, data: 1 };
    const { data } = await respond((res) => {
      contextOf(res.req).operation = { id: 'a', method: 'GET', path: '/' };
      res.json(envelope(res, output));
    });
    expect(data).toEqual(output);
  });

  it('leaves redirects, 204 and other media types as they are', async () => {
    expect((await sent({ to: 1 }, 302)).body).toEqual({ to: 1 });
    expect(await sent({ n: 1 }, 204)).toMatchObject({ status: 204, text: '' });
    const scim = await respond((res) => res.type('application/scim+json').json(envelope(res, [1])));
    expect(scim.body).toEqual([1]);
  });

  it('responds to HEAD with the headers of GET', async () => {
    const { text } = await sent([1]);
    const { headers } = await respond((res) => res.json(envelope(res, [1])), 'HEAD');
    expect(headers.get('content-length')).toBe(String(text.length));
  });

  it('keeps the entity tag, so that conditional requests still get 304', async () => {
    const tag = (await respond((res) => res.json({ n: 1 }))).headers.get('etag')!;
    expect((await sent({ n: 1 })).headers.get('etag')).toBe(tag);
    // fetch would add Cache-Control: no-cache.
    const [response] = await once(get(origin, { headers: { 'if-none-match': tag } }), 'response');
    expect(response.statusCode).toBe(304);
  });

  it.each([
    ['text'],
    [Buffer.from('b')],
    [null],
    [undefined],
    [new Uint8Array([1])],
    [[1]],
    [false],
  ])('wraps send(%j) exactly when Express sends it as JSON', async (value) => {
    const plain = await respond((res) => res.send(value));
    const wrapped = await respond((res) => res.send(envelopeIfJson(res, value)));
    expect(wrapped.headers.get('content-type')).toBe(plain.headers.get('content-type'));
    if (plain.body === undefined) expect(wrapped.text).toBe(plain.text);
    else expect(wrapped.data).toEqual(plain.body);
  });

  it('wraps text that is declared as JSON, and keeps its digits', async () => {
    const text = '{"id": 12345678901234567890, "note": "$&"}';
    const declared = (given: string, status = 200) =>
      respond((res) => res.status(status).type('json').send(envelopeIfJson(res, given)));
    expect((await declared(text)).text).toContain(`"success":true,"data":${text},`);
    expect((await declared(text, 400)).text).toContain(`"details":[${text}]`);
    expect((await respond((res) => res.send(envelopeIfJson(res, text)))).text).toBe(text);
    const download = await respond((res) =>
      res.attachment('a.json').send(envelopeIfJson(res, text)),
    );
    expect(download.text).toBe(text);
  });

  it('reads send(418) as Express does', async () => {
    const { status, data } = await respond((res) => res.send(envelopeIfJson(res, 418)));
    expect([status, data]).toEqual(major === 4 ? [418, undefined] : [200, 418]);
  });
});

it("leaves the body alone for a unit test's stand-in of a response", () => {
  const body = { n: 1 };
  expect(envelope({}, body)).toBe(body);
  expect(envelopeIfJson({ req: {} }, body)).toBe(body);
});
