import assert from 'node:assert/strict';
import type { ScriptedProbe } from '../probe.js';
import { needPath, same } from './assert.js';

const REQUIRED = ['content-security-policy', 'strict-transport-security', 'x-frame-options'];

export function securityHeadersProbes(): ScriptedProbe[] {
  return [
    {
      name: 'sets the security headers, and does not name the framework',
      async outside({ send, paths, unknownPath }) {
        const path = needPath([unknownPath, ...paths]);
        const { headers } = await send({ path });
        for (const name of REQUIRED) assert(headers[name], `${path} has no ${name}`);
        same(headers['x-content-type-options'], 'nosniff', 'X-Content-Type-Options');
        same(headers['x-powered-by'], undefined, 'X-Powered-By');
      },
    },
  ];
}
