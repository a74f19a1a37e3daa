import assert from 'node:assert/strict';
import type { LoggingConfig } from '../built-in/logging.js';
import type { Call, Fields, Lab, SendOptions } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { featuresOf, type ServiceView } from '../view.js';
import { eventually, idHeaderOf, need, same, stopsStart, stub, type Resolved } from './assert.js';

const SECRET = 'not-for-the-log';
const SECRET_NAMES = ['password', 'token', 'refresh_token', 'secret', 'authorization', 'x-api-key'];

export function loggingProbes(
  { format, level, redact }: Resolved<LoggingConfig>,
  service: ServiceView,
): ScriptedProbe[] {
  /** Sends the call under a request id, and returns the lines about the request itself. */
  const linesFor = async (
    lab: Lab,
    call: Call,
    id: string,
    options?: SendOptions,
  ): Promise<string[]> => {
    const headers = { ...call.headers, [idHeaderOf(service)]: id, 'x-probe': SECRET };
    await lab.send({ ...call, headers }, options);
    const lines = (): string[] =>
      lab
        .output()
        .split('\n')
        .filter((line) => line.includes(id) && line.includes('duration_ms'));
    await eventually(() => lines()[0]);
    return lines();
  };
  const expectFields = (line: string | undefined, expected: Fields): void => {
    if (format !== 'json') return assert(!line?.startsWith('{'), 'The line is JSON, not text');
    const logged = JSON.parse(line ?? '{}') as Fields;
    for (const [name, value] of Object.entries(expected)) {
      same(
        logged[name],
        redact.includes(name) && value ? '[Redacted]' : value,
        `The line's ${name}`,
      );
    }
  };

  return [
    {
      name: 'writes one line for each request, with no header, query or body',
      async run(lab) {
        const call = await lab.call();
        await lab.restart({ LOG_LEVEL: 'INFO' });
        const { operation, method, by } = call;
        const [path] = call.path.split('?');
        const failed = await linesFor(lab, call, 'failed-request', stub);
        same(failed.length, 1, 'The number of lines');
        const caller = by && featuresOf(service.standards).identifiesCallers && { caller: by.id };
        const error = { level: 'error', status: 500, error_code: 'internal/error' };
        expectFields(failed[0], { method, path, operation: operation.id, ...caller, ...error });

        const queried = { ...call, path: `${path}?${SECRET}` };
        const [line] = await linesFor(lab, queried, 'other-request', stub);
        need(line, 'An outer standard rejects a request with an unknown query.');
        expectFields(line, { path, request_id: 'other-request', aborted: undefined });
        assert(![...failed, line].join().includes(SECRET), 'A line has a header or a query');
      },
    },
    {
      name: 'logs at the configured level, unless LOG_LEVEL names another',
      async run(lab) {
        const call = await lab.workingCall(lab.operations);
        await lab.restart({ LOG_LEVEL: '' });
        const lines = await linesFor(lab, call, 'a-request');
        same(lines.length, Number(['trace', 'debug', 'info'].includes(level)), `Lines at ${level}`);
        if (lines[0]) expectFields(lines[0], { level: 'info', error_code: undefined });
        await stopsStart(lab, { LOG_LEVEL: 'loud' });
      },
    },
    {
      name: "hides secrets in the service's own lines",
      async run(lab) {
        await lab.restart({ LOG_LEVEL: 'error' });
        const { logger } = await lab.env();
        const keyHeader = featuresOf(service.standards).credentialHeader?.toLowerCase() ?? [];
        const nested = (path: string): Fields =>
          path
            .split('.')
            .reduceRight<unknown>((inner, key) => ({ [key]: inner }), SECRET) as Fields;
        for (const name of [SECRET_NAMES, keyHeader, redact].flat()) {
          const paths = name.includes('.') ? [name] : [name, `a.${name}`, `a.b.${name}`];
          for (const path of paths) logger.error(nested(path), 'hidden');
        }
        logger.error({ err: Object.assign(new Error('a failure'), { query: SECRET }) }, 'last');
        logger.error({ err: 'plain text' }, 'last');
        const output = (): string => lab.output();
        const isWritten = await eventually(
          () => /a failure[^]*plain text/.test(output()) || undefined,
        );
        assert(isWritten, "The log lacks an error's message");
        const leak = output()
          .split('\n')
          .find((line) => line.includes(SECRET));
        assert(!leak, `The log has a secret: ${leak}`);
      },
    },
  ];
}
