import { isRecord } from '../json.js';
import type { Service } from '../model/service.js';
import { authConfigOf, type AuthConfig } from '../model/standards/auth.js';
import type { Fields, HttpRequest, Identity } from './protocol.js';
import type { Exchange } from './service-pair.js';

/** The response fields that later requests use, with the prefix of each one's shell variable. */
const CARRIED = { id: 'ID', refresh_token: 'REFRESH' };

/** The requests as a shell script. Ids and tokens are variables, since each run makes new ones. */
export function curlCommands(exchanges: readonly Exchange[], service: Service): string[] {
  const script = new Script(service, exchanges);
  exchanges.forEach((exchange, index) => script.add(exchange, exchanges.slice(index + 1)));
  return script.lines;
}

class Script {
  readonly lines = ['BASE=${BASE:-http://127.0.0.1:3000}'];
  /** Shell variable names, by value. */
  readonly #variables = new Map<string, string>();
  readonly #callers = new Map<string, number>();
  readonly #auth: AuthConfig | undefined;

  constructor(
    private readonly service: Service,
    private readonly exchanges: readonly Exchange[],
  ) {
    this.#auth = authConfigOf(service.standards);
  }

  add({ request, caller, forged, content, isWrapped }: Exchange, later: Exchange[]): void {
    const credentials = caller && this.#auth ? this.#credentials(caller, forged) : [];
    const command = this.#curl(request, credentials, later.length === 0);
    const rest = JSON.stringify(later.map((each) => each.request));
    for (const [field, stem] of Object.entries(CARRIED)) {
      const value = isRecord(content) ? content[field] : undefined;
      if (typeof value !== 'string' || !/^[\w-]{16,}$/.test(value)) continue;
      if (!rest.includes(value) || this.#variables.has(value)) continue;
      const name = `${stem}_${this.#variables.size + 1}`;
      this.#variables.set(value, name);
      this.lines.push(`${name}=$(${command} | jq -r ${isWrapped ? '.data' : ''}.${field})`);
      return;
    }
    this.lines.push(later.length === 0 ? command : `${command} -o /dev/null`);
  }

  #curl(request: HttpRequest, extra: string[], isLast = false): string {
    const { method, path, headers = {}, body } = request;
    return [
      isLast ? 'curl -si' : 'curl -s',
      ...(method === 'GET' ? [] : [method === 'HEAD' ? '-I' : `-X ${method}`]),
      `"$BASE"${this.#quote(path)}`,
      ...extra,
      ...Object.entries(headers).map(([name, value]) => `-H ${this.#quote(`${name}: ${value}`)}`),
      ...(body === undefined ? [] : [`--data-raw ${this.#quote(body)}`]),
    ].join(' ');
  }

  #credentials(caller: Identity, forged = false): string[] {
    const isCookie = this.#auth?.type === 'jwt' && !this.#auth.transport.includes('bearer');
    const header = `authorization: ${this.#auth?.scheme}`;
    if (forged) return [isCookie ? "-b 'access_token=forged'" : `-H '${header} forged'`];
    if (caller.claims)
      this.lines.push(`# This token needs the claims ${JSON.stringify(caller.claims)}.`);
    const isNew = !this.#callers.has(caller.id);
    const number = this.#callers.get(caller.id) ?? this.#callers.size + 1;
    this.#callers.set(caller.id, number);
    if (isNew) this.lines.push(this.#tokenLine(caller, number, isCookie));
    if (!isCookie) return [`-H "${header} $TOKEN_${number}"`];
    return [`-b "access_token=$TOKEN_${number}" -H "x-csrf-token: $CSRF_${number}"`];
  }

  /** A login command if that yields a suitable token, or else a comment saying what to set. */
  #tokenLine({ id, scopes }: Identity, number: number, isCookie: boolean): string {
    const registration = this.exchanges.find(
      ({ operation, content }) =>
        operation === 'register' && isRecord(content) && content.id === id,
    );
    const routes = this.service.accounts?.routes ?? [];
    const canLogIn = routes.includes('register') && routes.includes('login');
    if (canLogIn && registration && !isCookie && scopes.length === 0) {
      const { email, password } = JSON.parse(registration.request.body ?? '{}') as Fields;
      const login = {
        method: 'POST',
        path: registration.request.path.replace(/register$/, 'login'),
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ email, password }),
      };
      return `TOKEN_${number}=$(${this.#curl(login, [])} | jq -r '(.data // .).access_token')`;
    }
    const kind = this.#auth?.type === 'apikey' ? 'an API key' : 'a token';
    const whom = registration ? 'the account that was just registered' : id;
    const rights = scopes.length > 0 ? ` with the scopes ${JSON.stringify(scopes)}` : '';
    const csrf = isCookie ? `, and CSRF_${number} to its CSRF token` : '';
    return `# Set TOKEN_${number} to ${kind} of ${whom}${rights}${csrf}.`;
  }

  /** Quotes text for the shell, so that only the script's own variables are expanded. */
  #quote(text: string): string {
    let word = `'${text.replaceAll("'", "'\\''")}'`;
    for (const [value, name] of this.#variables) word = word.replaceAll(value, `'"$${name}"'`);
    return word.replace(/"''$/, '"');
  }
}
