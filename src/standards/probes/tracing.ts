import assert from 'node:assert/strict';
import type { Call, Lab, SendOptions } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import type { ServiceView } from '../view.js';
import { eventually, idHeaderOf, same, stopsStart, stub } from './assert.js';

export const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const PARENT_ID = '00f067aa0ba902b7';
export const TRACEPARENT = `00-${TRACE_ID}-${PARENT_ID}-01`;
const [SERVER, INTERNAL, ERROR] = [2, 1, 2];

interface Span {
  name: string;
  kind: number;
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  status: { code?: number };
  attributes: { key: string; value: object }[];
}

interface Export {
  resourceSpans: { scopeSpans: { spans: Span[] }[] }[];
}

function attributeOf(span: Span | undefined, key: string): unknown {
  return Object.values(span?.attributes.find((each) => each.key === key)?.value ?? {})[0];
}

/** The spans that one request sends to a collector. */
async function spansOf(
  lab: Lab,
  call: Call,
  variables = {},
  options?: SendOptions,
): Promise<Span[]> {
  const { url, seen } = await lab.mock();
  const unset = { OTEL_TRACES_SAMPLER: '', OTEL_TRACES_SAMPLER_ARG: '', OTEL_SDK_DISABLED: '' };
  const collector = { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_EXPORTER_OTLP_HEADERS: 'x-key=probe' };
  await lab.restart({ ...unset, ...collector, LOG_LEVEL: 'info', ...variables });
  await lab.send(call, options);
  // Stopping sends what is left.
  await lab.restart();
  for (const { path, headers } of seen)
    same([path, headers['x-key']], ['/v1/traces', 'probe'], 'The path and header of an export');
  return seen
    .flatMap(({ body }) => (JSON.parse(body) as Export).resourceSpans)
    .flatMap(({ scopeSpans }) => scopeSpans.flatMap(({ spans }) => spans));
}

export function tracingProbes(_config: object, service: ServiceView): ScriptedProbe[] {
  return [
    {
      name: "continues the caller's trace, with a span for the request and one for the operation",
      async run(lab) {
        const call = await lab.workingCall(lab.operations);
        const { operation, method } = call;
        const headers = {
          ...call.headers,
          traceparent: TRACEPARENT,
          [idHeaderOf(service)]: 'an-id',
        };
        for (const options of [stub, undefined]) {
          const spans = await spansOf(lab, { ...call, headers }, {}, options);
          const request = spans.find(({ kind }) => kind === SERVER);
          const { name, traceId, parentSpanId, spanId, status } = request ?? {};
          same(
            [name, traceId, parentSpanId],
            [`${method} ${operation.path}`, TRACE_ID, PARENT_ID],
            "The request's span",
          );
          same(
            ['http.route', 'request.id'].map((key) => attributeOf(request, key)),
            [operation.path, 'an-id'],
            'Its attributes',
          );
          const step = spans.find((each) => each.name === `operation ${operation.id}`);
          same(
            [step?.parentSpanId, step?.kind],
            [spanId, INTERNAL],
            "The operation's parent and kind",
          );
          same(
            [status?.code === ERROR, step?.status.code === ERROR],
            [!!options, !!options],
            'Whether they failed',
          );
          same(
            spans.filter((each) => each.traceId !== TRACE_ID),
            [],
            'The spans outside the trace',
          );
          assert(!JSON.stringify(spans).includes('stopped by'), "A span has an error's message");
        }
        assert(
          await eventually(() => lab.output().includes(TRACE_ID) || undefined),
          'The log lacks the trace id',
        );
      },
    },
    {
      name: 'keeps the share of traces that the sampler is set to',
      async run(lab) {
        const call = await lab.call();
        const traced = { ...call, headers: { ...call.headers, traceparent: TRACEPARENT } };
        const cases: [Call, Record<string, string>, boolean][] = [
          [call, {}, true],
          [call, { OTEL_TRACES_SAMPLER_ARG: '0' }, false],
          [traced, { OTEL_TRACES_SAMPLER_ARG: '0' }, true],
          [traced, { OTEL_TRACES_SAMPLER: 'always_off' }, false],
          [traced, { OTEL_SDK_DISABLED: 'true' }, false],
        ];
        for (const [request, variables, isKept] of cases) {
          const spans = await spansOf(lab, request, variables, stub);
          same(spans.length > 0, isKept, `With ${JSON.stringify(variables)}, whether it is kept`);
        }
        await stopsStart(lab, { OTEL_TRACES_SAMPLER_ARG: '2' });
        await stopsStart(lab, { OTEL_EXPORTER_OTLP_ENDPOINT: 'nowhere' });
      },
    },
  ];
}
