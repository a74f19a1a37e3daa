export type Fields = Record<string, unknown>;

export interface TestResponse<Data = Fields> {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | undefined>;
  /** The cookies that it sets. */
  cookies: Record<string, string | undefined>;
  text: string;
  /** The whole body, if it is JSON. */
  body: unknown;
  /** The body of a successful response, without its envelope. */
  data: Data;
  /** With a custom error format, only `code` is filled in. The rest is in `body`. */
  error?: { code: string; message: string; details: { in?: string; field?: string }[] };
}

/** Carries the code of an error in a custom format. */
export const CODE_HEADER = 'x-error-code';

const COOKIE = /^([^=]*)=([^;]*)/;

export async function readResponse<Data>(response: Response): Promise<TestResponse<Data>> {
  const { status, headers } = response;
  const text = await response.text();
  const body = /json/.test(headers.get('content-type') ?? '') ? parsed(text) : undefined;
  const isEnvelope =
    isObject(body) && ['success', 'data', 'error', 'meta'].every((key) => key in body);
  const [data, error] = isEnvelope ? [body.data, body.error] : [body, body];
  const cookies = headers.getSetCookie().map((line) => COOKIE.exec(line)?.slice(1) ?? []);
  return {
    status,
    headers: Object.fromEntries(headers),
    cookies: Object.fromEntries(cookies) as TestResponse['cookies'],
    text,
    body,
    data: (status < 400 ? data : undefined) as Data,
    error: (status < 400
      ? undefined
      : (formatted(headers, body) ?? error)) as TestResponse['error'],
  };
}

/** The error in a body that has another format than the envelope. */
function formatted(headers: Headers, body: unknown): object | undefined {
  const code = headers.get(CODE_HEADER);
  if (code) return { code: decodeURI(code), message: '', details: [] };
  const isProblem = headers.get('content-type')?.startsWith('application/problem+json');
  if (!isProblem || !isObject(body) || !('request_id' in body)) return undefined;
  return { code: body.code, message: body.detail, details: body.errors };
}

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
