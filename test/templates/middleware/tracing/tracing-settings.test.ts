import {
  propagation,
  ROOT_CONTEXT,
  trace,
  defaultTextMapGetter,
  defaultTextMapSetter,
} from '@opentelemetry/api';
import { TracerProvider } from '@opentelemetry/sdk-trace';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Platform } from '../../../../templates/service/src/engine/runtime/platform.js';
import { processorsFrom } from '../../../../templates/service/src/middleware/tracing/processors.js';
import { propagatorFrom } from '../../../../templates/service/src/middleware/tracing/propagator.js';
import { samplerFrom } from '../../../../templates/service/src/middleware/tracing/sampler.js';
import { throttledWarn } from '../../../../templates/service/src/middleware/tracing/sdk-log.js';
import { OtelSettings } from '../../../../templates/service/src/middleware/tracing/settings.js';
import { mockIngest } from './support.js';

const TRACE = '0af7651916cd43dd8448eb211c80319c';
const SPAN = 'b7ad6b7169203331';

function settingsOf(variables: Record<string, string>) {
  const platform = new Platform(variables);
  const warnings: string[] = [];
  platform.logger.warn = (_fields, message) => warnings.push(message);
  return { settings: new OtelSettings(platform), platform, warnings };
}

describe('OTEL_TRACES_SAMPLER', () => {
  it.each([
    // Whether it keeps a new trace, one that the caller keeps, and one that the caller drops.
    ['', '', [true, true, false], 0],
    ['', '0', [false, true, false], 0],
    ['always_on', '0', [true, true, true], 0],
    ['ALWAYS_OFF', '', [false, false, false], 0],
    ['traceidratio', '0', [false, false, false], 0],
    ['traceidratio', 'half', [true, true, true], 1],
    ['parentbased_always_on', '0', [true, true, false], 0],
    ['parentbased_always_off', '', [false, true, false], 0],
    ['parentbased_traceidratio', '0', [false, true, false], 0],
    ['xray', '', [true, true, false], 1],
  ])('%j with the argument %j', (OTEL_TRACES_SAMPLER, OTEL_TRACES_SAMPLER_ARG, kept, warned) => {
    const { settings, warnings } = settingsOf({ OTEL_TRACES_SAMPLER, OTEL_TRACES_SAMPLER_ARG });
    const tracer = new TracerProvider({ sampler: samplerFrom(settings) }).getTracer('test');
    const callers = [1, 0].map((traceFlags) =>
      trace.setSpanContext(ROOT_CONTEXT, {
        traceId: TRACE,
        spanId: SPAN,
        traceFlags,
        isRemote: true,
      }),
    );
    const spans = [ROOT_CONTEXT, ...callers].map((parent) => tracer.startSpan('a', {}, parent));
    expect(spans.map((span) => span.isRecording())).toEqual(kept);
    expect(warnings).toHaveLength(warned);
  });

  it('stops the start for a bad argument with no sampler', () => {
    const { settings } = settingsOf({ OTEL_TRACES_SAMPLER_ARG: '10' });
    expect(() => samplerFrom(settings)).toThrow('must be a number from 0 to 1');
  });
});

it.each([
  ['', ['traceparent', 'baggage']],
  ['none', []],
  ['baggage, Baggage', ['baggage']],
  ['b3,ottrace', ['b3']],
  ['b3multi', ['x-b3-traceid', 'x-b3-spanid', 'x-b3-sampled']],
  ['ottrace', ['traceparent', 'baggage']],
])('OTEL_PROPAGATORS=%s passes on %j', (OTEL_PROPAGATORS, names) => {
  const { settings, warnings } = settingsOf({ OTEL_PROPAGATORS });
  const propagator = propagatorFrom(settings);
  const received = {
    traceparent: `00-${TRACE}-${SPAN}-01`,
    baggage: 'a=1',
    b3: `${TRACE}-${SPAN}-1`,
  };
  const context = propagator.extract(ROOT_CONTEXT, received, defaultTextMapGetter);
  const sent = {};
  propagator.inject(context, sent, defaultTextMapSetter);
  expect(Object.keys(sent)).toEqual(names);
  expect(propagation.getBaggage(context) !== undefined).toBe(names.includes('baggage'));
  expect(warnings).toHaveLength(OTEL_PROPAGATORS.includes('ottrace') ? 1 : 0);
});

describe('exporting', () => {
  /** Ends three spans and stops. */
  async function exported(variables: Record<string, string>, status?: number) {
    const { host, uploads, close } = await mockIngest(status);
    onTestFinished(close);
    const { settings, platform, warnings } = settingsOf({
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://${host}`,
      ...variables,
    });
    const spanProcessors = processorsFrom(settings, throttledWarn(platform));
    settings.warnOfUnread();
    const provider = new TracerProvider({ spanProcessors });
    for (const name of ['a', 'b', 'c']) provider.getTracer('test').startSpan(name).end();
    await provider.shutdown();
    return { uploads, warnings };
  }

  it('sends nothing with OTEL_TRACES_EXPORTER=none', async () => {
    expect(await exported({ OTEL_TRACES_EXPORTER: 'none' })).toEqual({ uploads: [], warnings: [] });
  });

  it('prints spans too with OTEL_TRACES_EXPORTER=console,otlp', async () => {
    const print = vi.spyOn(console, 'dir').mockReturnValue();
    onTestFinished(() => print.mockRestore());
    expect((await exported({ OTEL_TRACES_EXPORTER: 'console,otlp' })).uploads).toHaveLength(1);
    expect(print).toHaveBeenCalledTimes(3);
  });

  it('lets a variable for traces win over the general one', async () => {
    const { uploads } = await exported({
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: 'http/protobuf',
      OTEL_EXPORTER_OTLP_HEADERS: 'x-team=a%20b,x-key=general',
      OTEL_EXPORTER_OTLP_TRACES_HEADERS: 'x-key=traces',
    });
    expect(uploads).toMatchObject([
      { headers: { 'content-type': 'application/x-protobuf', 'x-team': 'a b', 'x-key': 'traces' } },
    ]);
  });

  it('logs each setting that it ignores, and goes on with the default', async () => {
    const { uploads, warnings } = await exported({
      OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc',
      OTEL_TRACES_EXPORTER: 'zipkin',
      OTEL_BSP_MAX_QUEUE_SIZE: '0',
      OTEL_METRICS_EXPORTER: 'otlp',
      OTEL_LOGS_EXPORTER: 'none',
      OTEL_SERVICE_NAME: 'shop',
    });
    expect(uploads).toMatchObject([{ headers: { 'content-type': 'application/json' } }]);
    expect(warnings).toEqual([
      'OTEL_EXPORTER_OTLP_PROTOCOL=grpc is ignored: use one of http/json, http/protobuf',
      'OTEL_TRACES_EXPORTER=zipkin is ignored: use one of otlp, console, none',
      'OTEL_BSP_MAX_QUEUE_SIZE is ignored: it must be a whole number, 1 or more',
      'OTEL_METRICS_EXPORTER is ignored: the tracing standard does not support it',
    ]);
  });

  it("logs a collector's 401 once for many uploads", async () => {
    const { uploads, warnings } = await exported({ OTEL_BSP_MAX_EXPORT_BATCH_SIZE: '1' }, 401);
    expect(uploads).toHaveLength(3);
    expect(warnings).toEqual([
      'spans were not exported: the collector responded with 401; check OTEL_EXPORTER_OTLP_HEADERS',
    ]);
  });
});

it('writes five warnings a minute at most, and repeats one after that minute', () => {
  const { platform, warnings } = settingsOf({});
  const warn = throttledWarn(platform);
  for (const message of 'aabcdefg') warn(message);
  vi.setSystemTime(Date.now() + 60_000);
  onTestFinished(() => void vi.useRealTimers());
  warn('a');
  expect(warnings.join('')).toBe('abcdea');
});
