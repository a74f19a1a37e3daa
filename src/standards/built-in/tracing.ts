import { tracingProbes } from '../probes/tracing.js';
import type { Standard } from '../standard.js';
import { outboundWirings } from './outbound.js';

export const tracing: Standard = {
  id: 'tracing',
  summary: 'Records OpenTelemetry spans for requests, operations and storage calls.',
  transforms: 'Request → TracedRequest',
  config: {},
  variables: [
    {
      name: 'OTEL_EXPORTER_OTLP_ENDPOINT',
      description: 'The collector that spans go to, by OTLP over HTTP.',
      example: 'http://127.0.0.1:4318',
    },
    {
      name: 'OTEL_EXPORTER_OTLP_HEADERS',
      description: 'Headers for the collector, as name=value pairs separated by commas.',
    },
    { name: 'OTEL_TRACES_SAMPLER_ARG', description: 'The share of new traces to keep, up to 1.' },
  ],
  scriptedProbes: tracingProbes,
  wire: (_applied, context) => [
    { takesPlatform: true, options: { service: context.service.name } },
    ...outboundWirings(context),
  ],
};
