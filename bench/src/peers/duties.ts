// What every contender agrees on.
export const JWT_SECRET = 'a-benchmark-secret-that-is-long-enough';
/** Every request is counted, and none is refused. */
export const RATE_LIMIT = 1_000_000_000;
export const ROUTE = '/api/v1/quotes/:sku';
export const HOST = '127.0.0.1';
export const PORT = Number(process.env.PORT);

export const DURATIONS = {
  name: 'http_request_duration_seconds',
  help: 'Time to respond to a request.',
  labelNames: ['method', 'route', 'status'],
};

export const PARAMS_SCHEMA = {
  type: 'object',
  properties: { sku: { type: 'string', maxLength: 20 } },
};
export const QUERY_SCHEMA = {
  type: 'object',
  properties: { quantity: { type: 'integer', minimum: 1, maximum: 100, default: 1 } },
  additionalProperties: false,
};

export function quote(sku: string, quantity: number): object {
  return { sku, quantity, total: quantity * 2.5 };
}

let formattedAt = 0;
let formatted = '';

/** Formats the time once a millisecond, as the generated service does. */
function isoNow(): string {
  const now = Date.now();
  if (now !== formattedAt) formatted = new Date((formattedAt = now)).toISOString();
  return formatted;
}

export function envelope(data: unknown, requestId: unknown): object {
  const meta = { request_id: requestId, timestamp: isoNow() };
  return { success: true, data, error: null, meta };
}
