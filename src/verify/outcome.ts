// The parts of a response that the two services must agree on.
import { isRecord } from '../json.js';
import { actionOf, type Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { authConfigOf } from '../model/standards/auth.js';
import { errorFormatOf } from '../model/standards/envelope.js';
import { comparedBatch, comparedError } from './errors.js';
import type { Fields, HttpResponse } from './protocol.js';

export function comparedParts(
  { status, headers, body, text }: HttpResponse,
  content: unknown,
  operation: Operation,
  service: Service,
): Fields {
  const format = errorFormatOf(service);
  if (status >= 400) return { status, error: comparedError(content, format) };
  const data = format && actionOf(operation) === 'batch' ? comparedBatch(content, format) : content;
  const compared = body === undefined ? text : withoutOwnValues(data, operation);
  return { status, Location: headers.location, data: compared };
}

/** Only the standards give a request an id. */
function withoutOwnValues(data: unknown, operation: Operation): unknown {
  const action = actionOf(operation);
  if (!isRecord(data) || !Array.isArray(data.items)) return data;
  // A cursor encodes its service's ids, and so stands for its counterpart as a token does.
  if (action === 'list' && typeof data.next === 'string')
    return { ...data, next: { $cursor: data.next } };
  if (action !== 'history') return data;
  return { ...data, items: data.items.filter(isRecord).map(({ request_id, ...entry }) => entry) };
}

export function errorNote(errors: unknown[]): string {
  const texts = errors.filter(isRecord).map((error) => JSON.stringify(error));
  return texts.length > 0 ? ` The error: ${texts.join(' and ')}` : '';
}

/** Puts tokens that were sent as cookies back into the body, where the plain service has them. */
export function withTokens(
  data: unknown,
  { cookies }: HttpResponse,
  { standards }: Service,
): unknown {
  const { access_token, refresh_token } = cookies;
  return access_token && isRecord(data)
    ? { access_token, refresh_token, token_type: authConfigOf(standards)?.scheme, ...data }
    : data;
}
