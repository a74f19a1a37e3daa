import { ExportResultCode, parseKeyPairsIntoRecord } from '@opentelemetry/core';
import { OTLPTraceExporter as JsonExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { OTLPTraceExporter as ProtobufExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import {
  BatchSpanProcessor,
  ConsoleSpanExporter,
  type SpanExporter,
  type SpanProcessor,
} from '@opentelemetry/sdk-trace';
import { StartError } from '../../engine/runtime/start-error.js';
import type { Warn } from './sdk-log.js';
import type { OtelSettings } from './settings.js';

const EXPORT_EVERY_MS = 1000;
/** Also the longest that a missing collector can delay a stop. */
const EXPORT_TIMEOUT_MS = 3000;
const DEFAULT_URL = 'http://localhost:4318/v1/traces';
const PROTOCOLS = { 'http/json': JsonExporter, 'http/protobuf': ProtobufExporter };

/** One processor for each exporter. Empty if neither an exporter nor an endpoint is set. */
export function processorsFrom(settings: OtelSettings, warn: Warn): SpanProcessor[] {
  const url = collectorUrl(settings);
  const otlp = otlpExporter(settings, url ?? DEFAULT_URL);
  const named = settings.choices<SpanExporter[]>('OTEL_TRACES_EXPORTER', {
    otlp: [otlp],
    console: [new ConsoleSpanExporter()],
    none: [],
  });
  const batching = {
    scheduledDelayMillis: settings.int('OTEL_BSP_SCHEDULE_DELAY') ?? EXPORT_EVERY_MS,
    exportTimeoutMillis: settings.timeout('OTEL_BSP_EXPORT_TIMEOUT'),
    maxQueueSize: settings.int('OTEL_BSP_MAX_QUEUE_SIZE', 1),
    maxExportBatchSize: settings.int('OTEL_BSP_MAX_EXPORT_BATCH_SIZE', 1),
  };
  return (named?.flat() ?? (url ? [otlp] : [])).map(
    (exporter) => new BatchSpanProcessor({ exporter: logFailures(exporter, warn), ...batching }),
  );
}

function collectorUrl(settings: OtelSettings): string | undefined {
  const base = settings.text('OTEL_EXPORTER_OTLP_ENDPOINT')?.replace(/\/$/, '');
  const url = settings.text('OTEL_EXPORTER_OTLP_TRACES_ENDPOINT') ?? (base && `${base}/v1/traces`);
  if (!url || (/^https?:\/\//.test(url) && URL.canParse(url))) return url;
  throw new StartError('OTEL_EXPORTER_OTLP_ENDPOINT must look like http://HOST:4318');
}

/** A variable for traces wins over the one for all signals. */
function otlpExporter(settings: OtelSettings, url: string): SpanExporter {
  const [general, specific] = ['OTEL_EXPORTER_OTLP', 'OTEL_EXPORTER_OTLP_TRACES'].map((prefix) => ({
    Exporter: settings.choice(`${prefix}_PROTOCOL`, PROTOCOLS),
    timeout: settings.timeout(`${prefix}_TIMEOUT`),
    // The exporter reads these too, but would not see the value of a secret.
    headers: parseKeyPairsIntoRecord(settings.text(`${prefix}_HEADERS`)),
  }));
  const Exporter = specific?.Exporter ?? general?.Exporter ?? JsonExporter;
  return new Exporter({
    url,
    timeoutMillis: specific?.timeout ?? general?.timeout ?? EXPORT_TIMEOUT_MS,
    headers: { ...general?.headers, ...specific?.headers },
  });
}

function logFailures(exporter: SpanExporter, warn: Warn): SpanExporter {
  return {
    export: (spans, done) =>
      exporter.export(spans, ({ code, error }) => {
        if (code !== ExportResultCode.SUCCESS) {
          warn(`spans were not exported: ${reasonFor(error)}`);
        }
        // The processor would only log it again, with the whole response.
        done({ code: ExportResultCode.SUCCESS });
      }),
    shutdown: () => exporter.shutdown(),
  };
}

function reasonFor(error: (Error & { code?: unknown }) | undefined): string {
  const { code, message } = error ?? {};
  if (typeof code !== 'number') return message || String(code);
  const hint = code === 401 || code === 403 ? '; check OTEL_EXPORTER_OTLP_HEADERS' : '';
  return `the collector responded with ${code}${hint}`;
}
