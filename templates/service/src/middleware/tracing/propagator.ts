import type { TextMapPropagator } from '@opentelemetry/api';
import {
  CompositePropagator,
  W3CBaggagePropagator,
  W3CTraceContextPropagator,
} from '@opentelemetry/core';
import { B3InjectEncoding, B3Propagator } from '@opentelemetry/propagator-b3';
import type { OtelSettings } from './settings.js';

/** Reads the trace and its baggage from incoming headers, and writes them to outbound ones. */
export function propagatorFrom(settings: OtelSettings): TextMapPropagator {
  const known = {
    tracecontext: new W3CTraceContextPropagator(),
    baggage: new W3CBaggagePropagator(),
    b3: new B3Propagator(),
    b3multi: new B3Propagator({ injectEncoding: B3InjectEncoding.MULTI_HEADER }),
    none: new CompositePropagator(),
  };
  const named = settings.choices<TextMapPropagator>('OTEL_PROPAGATORS', known);
  return new CompositePropagator({ propagators: named ?? [known.tracecontext, known.baggage] });
}
