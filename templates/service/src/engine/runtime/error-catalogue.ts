import { ServiceError, type CodedError } from './service-error.js';

export interface CatalogueEntry {
  status: number;
  /** By language tag, with `{placeholders}`. */
  messages: Readonly<Record<string, string>>;
  /** For a 401: the scheme that `WWW-Authenticate` asks for, unless that is Bearer. */
  scheme?: string;
}

export type ErrorCatalogue = Readonly<Record<string, CatalogueEntry>>;

export interface ErrorBody {
  code: string;
  message: string;
  details: readonly unknown[];
}

export interface ErrorResponse {
  status: number;
  headers: Record<string, string>;
  body: ErrorBody;
}

/** Puts an error in the format that replaces the envelope. */
export type FormatError = (
  status: number,
  error: ErrorBody,
  requestId: string | undefined,
) => { headers: Record<string, string>; body: object };

const CODE_BY_STATUS: Readonly<Record<number, string>> = {
  400: 'request/malformed',
  401: 'auth/invalid_token',
  403: 'auth/forbidden',
  404: 'resource/not_found',
  405: 'route/method_not_allowed',
  409: 'resource/conflict',
  413: 'request/too_large',
  415: 'request/unsupported_media_type',
  422: 'validation/failed',
  429: 'rate_limit/exceeded',
  501: 'service/not_implemented',
  503: 'service/unavailable',
  504: 'service/timeout',
};

export function codeForStatus(status: number): string {
  return CODE_BY_STATUS[status] ?? (status < 500 ? 'request/rejected' : 'internal/error');
}

/**
 * The response for anything that was thrown. It uses only catalogue messages, so nothing leaks.
 * `chooseLanguage` picks among the languages that the message exists in.
 */
export function errorResponseFor(
  thrown: unknown,
  catalogue: ErrorCatalogue,
  chooseLanguage?: (available: string[]) => string | undefined,
): ErrorResponse {
  const known = thrown instanceof ServiceError && Object.hasOwn(catalogue, thrown.error.code);
  const foreignStatus = known ? undefined : statusOf(thrown);
  const error: CodedError = known ? thrown.error : { code: codeForStatus(foreignStatus ?? 500) };
  const { status: listedStatus = 500, messages = {}, scheme } = catalogue[error.code] ?? {};
  const status = foreignStatus ?? listedStatus;

  const languages = Object.keys(messages);
  const language = chooseLanguage?.(languages) ?? languages[0] ?? '';
  const headers: Record<string, string> = {};
  if (status === 401) headers['WWW-Authenticate'] = challengeFor(error.code, scheme);
  if (error.retryAfter !== undefined) headers['Retry-After'] = String(error.retryAfter);
  const message = fill(messages[language] ?? 'The request was rejected', error.payload);
  const details = error.details ?? (error.payload ? [error.payload] : []);
  return { status, headers, body: { code: error.code, message, details } };
}

/** Express and its middleware mark their errors with `status` or `statusCode`. */
function statusOf(thrown: unknown): number | undefined {
  if (typeof thrown !== 'object' || thrown === null) return undefined;
  const { status, statusCode } = thrown as Record<string, unknown>;
  // An HTTP client's error has the other server's status, which must not be passed on.
  if ('response' in thrown) return undefined;
  return [status, statusCode].find(
    (value): value is number =>
      Number.isInteger(value) && Number(value) >= 400 && Number(value) < 600,
  );
}

function challengeFor(code: string, scheme = 'Bearer'): string {
  const badToken = code === 'auth/invalid_token' || code === 'auth/expired_token';
  return badToken ? `${scheme} error="invalid_token"` : scheme;
}

function fill(template: string, payload: object = {}): string {
  return template.replace(/\{([^{}\s]+)\}/g, (placeholder, name: string) => {
    if (!Object.hasOwn(payload, name)) return placeholder;
    const value = (payload as Record<string, unknown>)[name];
    return typeof value === 'string' ? value : JSON.stringify(value);
  });
}
