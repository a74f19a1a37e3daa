import { context, createContextKey, propagation, trace, type Tracer } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import {
  RandomIdGenerator,
  TracerProvider,
  type IdGenerator,
  type SpanLimits,
} from '@opentelemetry/sdk-trace';
import { otelGlobals } from '../../engine/runtime/agents.js';
import type { Platform } from '../../engine/runtime/platform.js';
import { processorsFrom } from './processors.js';
import { propagatorFrom } from './propagator.js';
import { samplerFrom } from './sampler.js';
import { logSdkMessages, throttledWarn } from './sdk-log.js';
import { OtelSettings } from './settings.js';

/** In the active context, the id to give a new trace in place of a random one. */
export const NEW_TRACE_ID = createContextKey('id for a new trace');

/** Tests create many apps in one process. The first one's provider must not count as an agent's. */
let hasRegistered = false;

/** Sets OpenTelemetry up, for the service's own spans too, unless an agent has done so. */
export function startTracer(service: string, platform: Platform): Tracer {
  const settings = new OtelSettings(platform);
  const { context: hasContext, propagation: hasPropagator, trace: hasProvider } = otelGlobals();
  const hasAgent = hasProvider && !hasRegistered;
  const isDisabled = settings.choice('OTEL_SDK_DISABLED', { true: true, false: false });
  if (!hasAgent) logSdkMessages(settings, platform);

  // A disabled SDK still passes the caller's trace on.
  if (!hasContext) context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  if (!hasPropagator) propagation.setGlobalPropagator(propagatorFrom(settings));
  if (hasAgent || isDisabled) return trace.getTracer(service);

  const provider = new TracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': service }))
      .merge(detectResources({ detectors: [envDetector] })),
    sampler: samplerFrom(settings),
    spanLimits: limitsFrom(settings),
    spanProcessors: processorsFrom(settings, throttledWarn(platform)),
    idGenerator: idsFromContext(),
  });
  settings.warnOfUnread();
  hasRegistered ||= trace.setGlobalTracerProvider(provider);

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

function limitsFrom(settings: OtelSettings): SpanLimits {
  const limit = (name: string): number | undefined => settings.int(`OTEL_${name}_LIMIT`);
  const count = limit('ATTRIBUTE_COUNT');
  const length = limit('ATTRIBUTE_VALUE_LENGTH');
  return {
    attributeCountLimit: limit('SPAN_ATTRIBUTE_COUNT') ?? count,
    attributeValueLengthLimit: limit('SPAN_ATTRIBUTE_VALUE_LENGTH') ?? length,
    eventCountLimit: limit('SPAN_EVENT_COUNT'),
    linkCountLimit: limit('SPAN_LINK_COUNT'),
    attributePerEventCountLimit: limit('EVENT_ATTRIBUTE_COUNT') ?? count,
    attributePerLinkCountLimit: limit('LINK_ATTRIBUTE_COUNT') ?? count,
  };
}

function idsFromContext(): IdGenerator {
  const random = new RandomIdGenerator();
  return {
    generateTraceId: () =>
      (context.active().getValue(NEW_TRACE_ID) as string | undefined) ?? random.generateTraceId(),
    generateSpanId: () => random.generateSpanId(),
  };
}
