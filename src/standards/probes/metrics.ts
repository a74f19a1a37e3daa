import assert from 'node:assert/strict';
import type { ScriptedProbe } from '../probe.js';
import { need, same, stub, STOPPED } from './assert.js';

/** Far more than two stopped requests take, and far less than a time in the wrong unit. */
const MAX_SECONDS = 60;

export function metricsProbes({ path }: { path: string }): ScriptedProbe[] {
  return [
    {
      name: `serves ${path}`,
      async outside({ send }) {
        const { status, text } = await send({ path });
        // A gateway should keep the path from the public.
        need(status === 200, `${path} got ${status} from here.`);
        assert(text.includes('http_requests_total'), `${path} lacks http_requests_total`);
      },
    },
    {
      name: 'counts requests and errors by route',
      async run(lab) {
        const call = await lab.call();
        await lab.restart();
        const valueOf = async (metric: string, ...labels: string[]): Promise<number> => {
          const { text, headers } = await lab.send({ path });
          assert(headers['content-type']?.startsWith('text/plain'), `${path} is not plain text`);
          const line = text
            .split('\n')
            .find(
              (each) =>
                each.split(/[{ ]/)[0] === metric && labels.every((label) => each.includes(label)),
            );
          return Number(line?.split(' ').at(-1) ?? 0);
        };
        const route = `route=${JSON.stringify(call.operation.path)}`;
        let inFlight = 0;
        await lab.send(call, stub);
        same(await valueOf('http_requests_total', route, 'status="500"'), 1, 'http_requests_total');
        await lab.send(call, {
          async during() {
            inFlight = await valueOf('http_requests_in_flight');
            throw STOPPED;
          },
        });
        same(
          [inFlight, await valueOf('http_requests_in_flight')],
          [1, 0],
          'In flight, then and now,',
        );
        same(await valueOf('http_requests_total', route, 'status="500"'), 2, 'http_requests_total');
        same(await valueOf('http_errors_total', route, 'internal/error'), 2, 'http_errors_total');
        const seconds = await valueOf('http_request_duration_seconds_sum', route);
        assert(seconds > 0 && seconds < MAX_SECONDS, `Two requests are said to take ${seconds} s`);
        assert(await valueOf('process_start_time_seconds'), "The process's metrics are missing");

        if (!lab.unknownPath || !lab.paths.includes('/health')) return;
        await lab.send({ path: lab.unknownPath });
        await lab.send({ path: '/health' });
        same(await valueOf('http_requests_total', 'route="unmatched"'), 1, 'The unmatched count');
        same(await valueOf('http_requests_total', 'route="/health"'), 1, 'The count of /health');
        same(await valueOf('http_errors_total', 'route="/health"'), 0, 'The errors of /health');
      },
    },
  ];
}
