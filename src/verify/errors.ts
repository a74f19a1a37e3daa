import { isRecord } from '../json.js';
import type { ErrorFormat } from '../standards/features.js';
import type { Fields, HttpResponse } from './protocol.js';

/** How an error response differs from its format, if it does. The schema is checked elsewhere. */
export function formatViolation(
  { status, headers, body }: HttpResponse,
  { kind, mediaType, codeHeader }: ErrorFormat,
  requestId: string,
): string | undefined {
  if (headers['content-type']?.split(';')[0] !== mediaType) return `it is not sent as ${mediaType}`;
  if (codeHeader && !headers[codeHeader.toLowerCase()]) return `it has no ${codeHeader} header`;
  if (kind !== 'problem') return undefined;
  if (!isRecord(body) || typeof body.code !== 'string') return 'it has no code';
  if (body.status !== status) return 'status is not that of the response';
  return body.request_id === requestId ? undefined : 'request_id is not the id that was sent';
}

/**
 * What is compared of an error. Its message is left out, because the standards choose its language.
 * A custom body has the details in a shape of its own, if at all.
 */
export function comparedError(error: unknown, format: ErrorFormat | undefined): unknown {
  if (!isRecord(error)) return error;
  const { code, details } = error;
  return format?.kind === 'custom' ? { code } : { code, details };
}

/** The result of a batch, with what can be compared of its items' errors in either service. */
export function comparedBatch(result: unknown, { kind }: ErrorFormat): unknown {
  if (!isRecord(result) || !Array.isArray(result.results)) return result;
  const results = result.results.map(({ error, ...item }: Fields) =>
    kind === 'problem' && isRecord(error)
      ? { ...item, error: { code: error.code, details: error.errors ?? error.details } }
      : item,
  );
  return { ...result, results };
}
