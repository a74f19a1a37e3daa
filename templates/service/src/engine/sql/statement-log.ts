import type { StorageCall } from '../resources/storage.js';
import type { Logger } from '../runtime/logger.js';
import type { Platform } from '../runtime/platform.js';

/** Names, placeholders and comments. They are matched so that no literal is found inside one. */
const KEPT = /"[^"]*"|(?!e')[a-z_][\w$]*|\$\d+|--.*|\/\*[^]*?\*\//;
/** Strings, PostgreSQL's escape and dollar-quoted strings, and numbers. */
const LITERAL = /(?:'[^']*'?)+|e'(?:\\[^]|''|[^'])*'?|(?<tag>\$\w*\$)[^]*?(?:\k<tag>|$)|\d[\w.]*/;
const TOKEN = new RegExp(`(${KEPT.source})|${LITERAL.source}`, 'gi');

const levelVariable = (platform: Platform): unknown => platform.variable('LOG_LEVEL');

/** The logger for a call's statements, or undefined if they are not logged. */
export function statementLog(platform: Platform, call: StorageCall = {}): Logger | undefined {
  const { logger } = platform;
  // pino has its own level, which the config of the logging standard may have set.
  const level = 'level' in logger ? logger.level : platform.shared(levelVariable);
  if (call.quiet || (level !== 'debug' && level !== 'trace')) return undefined;
  return logger.child({ ...call.logFields, request_id: call.requestId });
}

/** Calls `run`, which executes `sql`, and logs the statement with `?` in place of each literal. */
export function logged<Value>(
  log: Logger | undefined,
  sql: string,
  run: () => Promise<Value>,
): Promise<Value> {
  if (!log) return run();
  const started = performance.now();
  const write = (error?: { code?: string; name?: string }): void => {
    const duration_ms = Math.round((performance.now() - started) * 100) / 100;
    const masked = sql.replace(TOKEN, (_token, kept?: string) => kept ?? '?').replace(/\s+/g, ' ');
    // A driver's error message may quote a value, so only the code is logged.
    log.debug({ sql: masked, duration_ms, error_code: error?.code ?? error?.name }, 'sql');
  };
  const result = run();
  result.then(() => write(), write);
  return result;
}
