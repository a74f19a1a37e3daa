import { once } from 'node:events';
import { createServer, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import {
  addHeader,
  supportReadyHeaders,
  takesReadyHeaders,
} from '../../../../templates/service/src/engine/runtime/preformatted-headers.js';
import { call } from '../../../support/http.js';

it('sends ready headers once each, and lets an ordinary header of the same name win', async () => {
  class Response extends ServerResponse {}
  const useReadyHeaders = supportReadyHeaders(Response.prototype);
  const server = createServer(
    { ServerResponse: Response as typeof ServerResponse },
    (_req, res) => {
      useReadyHeaders(res);
      addHeader(res, 'X-Kept', 'a: b');
      addHeader(res, 'X-Replaced', 'ready');
      res.setHeader('x-replaced', 'ordinary').end(String(takesReadyHeaders(res)));
    },
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());

  const { text, headers } = await call(
    `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    'GET',
    '/',
  );
  expect([text, headers.get('x-kept'), headers.get('x-replaced')]).toEqual([
    'true',
    'a: b',
    'ordinary',
  ]);
});
