export type LogFields = Record<string, unknown>;

/** The part of pino's interface that the service uses. Pass an error as the field `err`. */
export interface Logger {
  debug(fields: LogFields, message: string): void;
  info(fields: LogFields, message: string): void;
  warn(fields: LogFields, message: string): void;
  error(fields: LogFields, message: string): void;
  child(bindings: LogFields): Logger;
}

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];

/** A JSON logger with no dependencies. The logging standard replaces it. */
export function consoleLogger(threshold = 'info', bindings: LogFields = {}): Logger {
  const at =
    (level: string) =>
    (fields: LogFields, msg: string): void => {
      if (LEVELS.indexOf(level) < LEVELS.indexOf(threshold)) return;
      const line = { level, time: new Date().toISOString(), ...bindings, ...fields, msg };
      console.log(JSON.stringify(line, printable));
    };
  return {
    debug: at('debug'),
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    child: (more) => consoleLogger(threshold, { ...bindings, ...more }),
  };
}

function printable(_key: string, value: unknown): unknown {
  if (value instanceof Error)
    return { type: value.name, message: value.message, stack: value.stack };
  return typeof value === 'bigint' ? value.toString() : value;
}
