import { context, propagation, trace, type Tracer } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import {
  BatchSpanProcessor,
  ParentBasedSampler,
  TraceIdRatioBasedSampler,
  TracerProvider,
} from '@opentelemetry/sdk-trace';
import type { Platform } from '../../runtime/platform.js';
import { StartError } from '../../runtime/start-error.js';

const EXPORT_EVERY_MS = 1000;
/** Also the longest that a missing collector can delay a stop. */
const EXPORT_TIMEOUT_MS = 3000;

/** Sets OpenTelemetry up, for the service's own spans too. With no endpoint, none is sent. */
export function startTracer(service: string, platform: Platform): Tracer {
  const url = collectorUrl(platform);
  const exporter = url && new OTLPTraceExporter({ url, timeoutMillis: EXPORT_TIMEOUT_MS });
  const provider = new TracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': service }))
      .merge(detectResources({ detectors: [envDetector] })),
    sampler: new ParentBasedSampler({ root: new TraceIdRatioBasedSampler(sampleRatio(platform)) }),
    spanProcessors: exporter
      ? [new BatchSpanProcessor({ exporter, scheduledDelayMillis: EXPORT_EVERY_MS })]
      : [],
  });
  // Each of these leaves in place what an app has set up for itself.
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  propagation.setGlobalPropagator(new W3CTraceContextPropagator());
  trace.setGlobalTracerProvider(provider);

  const flush = (): Promise<void> =>
    provider.shutdown().catch((err) => platform.logger.warn({ err }, 'spans were not exported'));
  const flushAtExit = (): void => void flush();
  process.once('beforeExit', flushAtExit);
  platform.onStop(() => {
    process.off('beforeExit', flushAtExit);
    return flush();
  });
  return provider.getTracer(service);
}

function collectorUrl(platform: Platform): string | undefined {
  const base = platform.variable('OTEL_EXPORTER_OTLP_ENDPOINT')?.replace(/\/$/, '');
  const url =
    platform.variable('OTEL_EXPORTER_OTLP_TRACES_ENDPOINT') ?? (base && `${base}/v1/traces`);
  if (!url || (/^https?:\/\//.test(url) && URL.canParse(url))) return url;
  throw new StartError('OTEL_EXPORTER_OTLP_ENDPOINT must look like http://HOST:4318');
}

function sampleRatio(platform: Platform): number {
  const ratio = Number(platform.variable('OTEL_TRACES_SAMPLER_ARG') ?? 1);
  if (ratio >= 0 && ratio <= 1) return ratio;
  throw new StartError('OTEL_TRACES_SAMPLER_ARG must be a number from 0 to 1');
}
