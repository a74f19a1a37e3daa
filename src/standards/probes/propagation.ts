import assert from 'node:assert/strict';
import type { Lab } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import type { ServiceView } from '../view.js';
import { idHeaderOf, need, same, STOPPED } from './assert.js';
import { TRACE_ID, TRACEPARENT } from './tracing.js';

export function propagationProbes(_config: object, service: ServiceView): ScriptedProbe[] {
  const idHeader = idHeaderOf(service);
  /** Runs `work` as the operation of a request, with that request's `fetch`. */
  const fetching = async (
    lab: Lab,
    headers: object,
    work: (send: typeof fetch) => Promise<void>,
  ): Promise<void> => {
    const call = await lab.call();
    let done: Promise<void> | undefined;
    await lab.send(
      { ...call, headers: { ...call.headers, ...headers } },
      {
        async during(_proceed, env) {
          await (done = work(env.fetch));
          throw STOPPED;
        },
      },
    );
    return need(done, `${call.operation.id} did not run.`);
  };
  return [
    {
      name: 'passes on the request id, the trace and the deadline, but no credentials',
      async run(lab) {
        const { url, seen } = await lab.mock();
        const given = { [idHeader]: 'an-id', traceparent: TRACEPARENT, 'x-timeout-ms': '60000' };
        await fetching(
          lab,
          given,
          async (send) => void (await send(url, { headers: { own: '1' } })),
        );
        const { headers } = seen[0] ?? assert.fail('env.fetch sent nothing');
        same([headers[idHeader], headers.own], ['an-id', '1'], 'The id, and a header of its own,');
        assert(String(headers.traceparent).includes(TRACE_ID), 'The trace is not passed on');
        const left = Number(headers['x-timeout-ms']);
        assert(left > 0 && left <= 60_000, `X-Timeout-Ms is ${left}`);
        same([headers.authorization, headers.cookie], [undefined, undefined], 'The credentials');
      },
    },
    {
      name: 'returns a failed response, and sends a POST once',
      async run(lab) {
        const { url, seen } = await lab.mock(() => [503, {}]);
        await fetching(lab, {}, async (send) => {
          same((await send(url, { method: 'POST', body: 'text' })).status, 503, 'The status');
        });
        same(
          seen.map(({ body }) => body),
          ['text'],
          'What arrived',
        );
      },
    },
  ];
}
