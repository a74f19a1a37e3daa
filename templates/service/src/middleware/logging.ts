import { levels, pino, type DestinationStream, type LoggerOptions } from 'pino';
import type { Middleware } from '../engine/runtime/chain.js';
import { isoNow } from '../engine/runtime/clock.js';
import type { Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { StartError } from '../engine/runtime/start-error.js';
import { standardOutput } from './logging/output.js';
import { errorFields, redactedPaths } from './logging/redaction.js';
import { pathOf } from '../engine/pipeline/scope.js';
import { finalStatus } from '../engine/pipeline/outcome.js';

export interface LoggingOptions {
  /** `LOG_LEVEL` overrides it. */
  level: string;
  /** Field names or paths to hide, on top of the usual names for secrets. */
  redact: readonly string[];
  /** The header that auth takes an API key from, which is hidden too. */
  keyHeader?: string;
  /** Rewrites each JSON line. */
  format?: (json: string) => string;
}

/** Makes pino the service's logger, and writes one line for each request. No query is logged. */
export function logging(
  { level, redact, keyHeader, format }: LoggingOptions,
  platform: Platform,
): Middleware {
  const hidden = keyHeader ? [...redact, keyHeader] : redact;
  const output = standardOutput();
  const stream: DestinationStream = format
    ? { write: (line) => output.write(format(line)) }
    : output;
  const options: LoggerOptions = {
    level: checkedLevel(platform.variable('LOG_LEVEL') ?? level),
    base: null,
    timestamp: () => `,"time":"${isoNow()}"`,
    formatters: { level: (label) => ({ level: label }) },
    serializers: { err: errorFields },
  };
  platform.logger = pino({ ...options, redact: redactedPaths(hidden) }, stream);
  platform.onStop(async () => output.flush());
  // A request's line is flat and holds no secret, so it is spared the search for them.
  const requests = pino(
    { ...options, redact: redact.filter((name) => /^\w+$/.test(name)) },
    stream,
  );

  return (req, res, next) => {
    const started = performance.now();
    const path = pathOf(req);
    res.on('close', () => {
      const context = contextOf(req);
      const line = {
        method: req.method,
        path,
        status: finalStatus(res),
        duration_ms: Math.round((performance.now() - started) * 100) / 100,
        request_id: context.requestId,
        caller: context.caller?.id,
        operation: context.operation?.id,
        error_code: context.errorCode,
        aborted: res.writableFinished ? undefined : true,
      };
      requests[line.status >= 500 ? 'error' : 'info'](
        context.logFields ? { ...context.logFields, ...line } : line,
        'request',
      );
    });
    next();
  };
}

function checkedLevel(level: string): string {
  const known = [...Object.keys(levels.values), 'silent'];
  if (known.includes(level.toLowerCase())) return level.toLowerCase();
  throw new StartError(`LOG_LEVEL must be one of ${known.join(', ')}`);
}
