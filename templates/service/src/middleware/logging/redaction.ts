import { stdSerializers } from 'pino';

const SECRET_FIELDS = [
  'password',
  'password_hash',
  'token',
  'access_token',
  'refresh_token',
  'secret',
  'api_key',
  'authorization',
  'cookie',
  '["x-api-key"]',
];

/** A bare name is hidden to the third level, as in `req.headers.cookie`. A path is used as is. */
export function redactedPaths(extra: readonly string[]): string[] {
  return [...new Set([...SECRET_FIELDS, ...extra])].flatMap((field) => {
    if (field.includes('.')) return [field];
    const step = field.startsWith('[') ? field : `.${field}`;
    return [field, `*${step}`, `*.*${step}`];
  });
}

/** An error's other fields often contain a whole request or query, with its credentials. */
export function errorFields(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { type, message, stack, code } = stdSerializers.err(error) as Record<string, unknown>;
  return { type, message, stack, code };
}
