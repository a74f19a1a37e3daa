import { isRecord } from '../../json.js';
import type { ScriptedProbe } from '../probe.js';
import { need, same } from './assert.js';

function isEnvelope(body: unknown): boolean {
  return isRecord(body) && ['success', 'data', 'error', 'meta'].every((key) => key in body);
}

export function responseFormatProbes({ wrap }: { wrap: string }): ScriptedProbe[] {
  return [
    {
      name: wrap === 'none' ? 'leaves a body as it is' : 'puts a body in the envelope',
      async run(lab) {
        const own = lab.operations.filter(({ implementation }) => implementation.kind !== 'custom');
        const reads = [...own, ...lab.operations].filter(({ method }) => method === 'GET');
        const call = await lab.workingCall([...reads, ...lab.operations]);
        const { body } = await lab.send(call);
        need(body !== undefined, `${call.operation.id} sends no JSON.`);
        same(isEnvelope(body), wrap !== 'none', `Whether ${call.operation.id} has an envelope`);
      },
    },
    {
      name: 'never wraps the health check or the OpenAPI document',
      async outside({ send, service }) {
        need(service.operations.length > 0, 'Only a generated service has these.');
        for (const path of ['/health', '/openapi.json']) {
          const { status, body } = await send({ path });
          same(status === 200 && isEnvelope(body), false, `Whether ${path} has an envelope`);
        }
      },
    },
  ];
}
