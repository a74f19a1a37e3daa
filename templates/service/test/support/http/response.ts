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
  error?: { code: string; message: string; details: { in?: string; field?: string }[] };
}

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
    error: (status < 400 ? undefined : error) as TestResponse['error'],
  };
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
