import { levels, pino, type LoggerOptions } from 'pino';
import { finalStatus } from '../engine/pipeline/outcome.js';
import { pathOf } from '../engine/pipeline/scope.js';
import type { Middleware } from '../engine/runtime/chain.js';
import { isoNow } from '../engine/runtime/clock.js';
import type { Platform } from '../engine/runtime/platform.js';
import { contextOf } from '../engine/runtime/request-context.js';
import { StartError } from '../engine/runtime/start-error.js';
import { standardOutput } from './logging/output.js';
import { errorFields, redactedPaths } from './logging/redaction.js';

export interface LoggingOptions {
  /** `LOG_LEVEL` overrides it. */
  level: string;
  /** Field names or paths to hide, on top of the usual names for secrets. */
  redact: readonly string[];
  /** The header that auth takes an API key from, which is hidden too. */
  keyHeader?: string;
  /** Rewrites each JSON line. By default, lines are written as JSON. */
  format?: (json: string) => string;
}

/** Makes pino the service's logger, and writes one line for each request. No query is logged. */
export function logging(options: LoggingOptions, platform: Platform): Middleware {
  const { level, redact, keyHeader, format } = options;
  const hidden = keyHeader ? [...redact, keyHeader] : redact;
  const output = standardOutput();
  const stream = format ? { write: (line: string) => output.write(format(line)) } : output;
  const common: LoggerOptions = {
    level: levelOf(platform, level),
    base: null,
    timestamp: () => `,"time":"${isoNow()}"`,
    formatters: { level: (label) => ({ level: label }) },
    serializers: { err: errorFields },
  };
  platform.logger = pino({ ...common, redact: redactedPaths(hidden) }, stream);
  platform.onStop(async () => output.flush());
  // A request's line is flat and has no secrets, so it skips the costly nested redaction.
  const topLevel = redact.filter((name) => /^\w+$/.test(name));
  const requests = pino({ ...common, redact: topLevel }, stream);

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
      const fields = context.logFields ? { ...context.logFields, ...line } : line;
      requests[line.status >= 500 ? 'error' : 'info'](fields, 'request');
    });
    next();
  };
}

function levelOf(platform: Platform, configured: string): string {
  const known = [...Object.keys(levels.values), 'silent'];
  const level = platform.variable('LOG_LEVEL')?.toLowerCase() ?? configured;
  if (known.includes(level)) return level;
  if (platform.sharesVariables) return configured;
  throw new StartError(`LOG_LEVEL must be one of ${known.join(', ')}`);
}
