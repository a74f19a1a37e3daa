import { diag, DiagLogLevel } from '@opentelemetry/api';
import { otelGlobals } from '../../engine/runtime/agents.js';
import type { Platform } from '../../engine/runtime/platform.js';
import type { OtelSettings } from './settings.js';

const WINDOW_MS = 60_000;
const LINES_PER_WINDOW = 5;

export type Warn = (message: string) => void;

/** Writes a warning once a minute at most, since what fails for one span fails for the next. */
export function throttledWarn(platform: Platform): Warn {
  const written = new Set<string>();
  let since = 0;
  return (message) => {
    if (Date.now() - since >= WINDOW_MS) {
      since = Date.now();
      written.clear();
    }
    if (written.has(message) || written.size >= LINES_PER_WINDOW) return;
    written.add(message);
    platform.logger.warn({}, message);
  };
}

/** Sends the SDK's own messages, such as for a certificate that it cannot read, to the log. */
export function logSdkMessages(settings: OtelSettings, platform: Platform): void {
  const names = ['NONE', 'ERROR', 'WARN', 'INFO', 'DEBUG', 'VERBOSE', 'ALL'] as const;
  const levels = Object.fromEntries(names.map((name) => [name.toLowerCase(), DiagLogLevel[name]]));
  const level = settings.choice('OTEL_LOG_LEVEL', levels) ?? DiagLogLevel.INFO;
  if (otelGlobals().diag) return;

  // The other arguments are whole spans and responses.
  const textOf = (parts: unknown[]): string =>
    `OpenTelemetry: ${parts.filter((part) => typeof part === 'string').join(' ')}`;
  const throttled = throttledWarn(platform);
  const warn = (...parts: unknown[]): void => throttled(textOf(parts));
  const info = (...parts: unknown[]): void => platform.logger.info({}, textOf(parts));
  diag.setLogger({ error: warn, warn, info, debug: info, verbose: info }, level);
}
