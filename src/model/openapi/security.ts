import { listed } from '../../diagnostics/listed.js';
import type { SchemeSpec, SecuritySpec } from '../../spec/openapi/types.js';
import type { Access, Operation } from '../operation.js';
import type { Reporter } from '../reporter.js';
import { DEFAULT_KEY_HEADER, type AuthConfig } from '../standards/auth.js';
import type { OpenApiContext } from './context.js';
import type { Route } from './routes.js';

/** Turns security requirements into access rules. What `auth` cannot check admits nobody. */
export class Security {
  readonly #schemes: Map<string, SchemeSpec>;
  /** The schemes in use that `auth` checks, all by the same credential. */
  readonly #checked: string[];

  constructor(
    routes: readonly Route[],
    private readonly context: OpenApiContext,
  ) {
    this.#schemes = new Map(Object.entries(context.spec.components?.securitySchemes ?? {}));
    const used = routes.flatMap(({ spec }) => spec.security ?? context.spec.security ?? []);
    const alone = used.map(Object.keys).filter((names) => names.length === 1);
    this.#checked = [...new Set(alone.flat())].filter((name) => this.#isChecked(name));
  }

  accessOf(id: string, { spec, path, where }: Route): Access {
    const { root, auth } = this.context;
    const at = (spec.security ? where : root).at('security');
    const requirements = spec.security ?? this.context.spec.security;
    const stated = requirements && this.#stated(requirements, at);
    const isCovered = auth.covers({ id, path });
    if (!stated) return isCovered ? 'authenticated' : 'public';
    if (stated !== 'public' && auth.config && !isCovered) {
      const message = `auth does not apply to ${id}, but this requirement still needs a caller.`;
      const remedy = 'Give the operation "security: []", or bring it back under auth.';
      at.report('access/excluded', message, remedy);
    }
    return stated;
  }

  #stated(requirements: SecuritySpec, where: Reporter): Access {
    const isOpen = requirements.some((each) => Object.keys(each).length === 0);
    if (requirements.length === 0 || isOpen) return 'public';
    const usable = requirements.flatMap((each, index) => this.#usable(each, where.at(index)));
    const takesAll = this.#checked.every((name) => usable.some((each) => each.name === name));
    const scopes = usable.map(({ name, scopes: stated, at }) => {
      if (stated.length > 0 || takesAll) return stated;
      const message = `auth cannot tell ${name} from the document's other schemes, so a caller needs the scope ${name} here.`;
      const remedy = 'Put that scope in its tokens or keys, or use one scheme with scopes.';
      at.report('openapi/security-narrowed', message, remedy);
      return [name];
    });
    return scopes.some((needed) => needed.length === 0) ? 'authenticated' : { roles: [], scopes };
  }

  #usable(
    requirement: SecuritySpec[number],
    at: Reporter,
  ): { name: string; scopes: string[]; at: Reporter }[] {
    const names = Object.keys(requirement);
    const [name = ''] = names;
    const unknown = names.find((each) => !this.#schemes.has(each));
    const reportClosed = (cause: string, remedy: string): void =>
      at.report('openapi/security-closed', `${cause}, so it admits nobody.`, remedy);
    if (unknown !== undefined) {
      at.at(unknown).key.unknown('security scheme', unknown, [...this.#schemes.keys()]);
    } else if (!this.context.auth.config) {
      reportClosed('auth is off and cannot check this', 'Enable auth, or write "security: []".');
    } else if (names.length > 1) {
      const cause = `auth checks one credential, and this asks for ${names.join(' and ')}`;
      reportClosed(cause, 'Keep one, and check the other in the operation as a parameter.');
    } else if (!this.#isChecked(name)) {
      reportClosed(`auth cannot check the scheme ${name}`, remedyFor(this.#schemes.get(name)));
    } else return [{ name, scopes: requirement[name] ?? [], at }];
    return [];
  }

  #isChecked(name: string): boolean {
    const [scheme, config] = [this.#schemes.get(name), this.context.auth.config];
    return scheme !== undefined && config !== undefined && isCheckedBy(config, scheme);
  }
}

/** OpenAPI treats an operation without `security` as public. Here it needs a caller, so warn. */
export function warnOfUnstated(
  routes: readonly Route[],
  operations: readonly Operation[],
  { spec: document }: OpenApiContext,
): void {
  if (document.security || !routes.some(({ spec }) => spec.security?.length)) return;
  const closed = routes.flatMap(({ spec, where }, index) => {
    const { id = '', access } = operations[index] ?? {};
    return spec.security || access === 'public' ? [] : { id, where };
  });
  closed[0]?.where.key.report(
    'openapi/assumed',
    `Other operations state their security and these do not, so they need a caller too: ${listed(closed.map(({ id }) => id))}.`,
    'Give each public one "security: []". To keep the rest closed, state security at the top.',
  );
}

function isCheckedBy(
  { type, transport, header = DEFAULT_KEY_HEADER, scheme: own }: AuthConfig,
  scheme: SchemeSpec,
): boolean {
  const isOwn = scheme.type === 'http' && scheme.scheme?.toLowerCase() === own.toLowerCase();
  switch (isOwn ? 'bearer' : credentialOf(scheme)) {
    case 'bearer':
      return transport.includes('bearer');
    case 'token':
      return type === 'jwt' && transport.includes('bearer');
    case 'cookie':
      return transport.includes('cookie');
    case 'key':
      return type === 'apikey' && scheme.name?.toLowerCase() === header.toLowerCase();
    default:
      return false;
  }
}

/** `bearer` is a token or a key in the Authorization header; `token` is only ever a token. */
export function credentialOf(
  scheme: SchemeSpec,
): 'bearer' | 'token' | 'cookie' | 'key' | undefined {
  if (scheme.type === 'oauth2' || scheme.type === 'openIdConnect') return 'token';
  if (scheme.type === 'http')
    return scheme.scheme?.toLowerCase() === 'bearer' ? 'bearer' : undefined;
  if (scheme.type !== 'apiKey') return undefined;
  if (scheme.in === 'cookie') return scheme.name === 'access_token' ? 'cookie' : undefined;
  if (scheme.in !== 'header' || !/^[A-Za-z][\w-]*$/.test(scheme.name ?? '')) return undefined;
  // Swagger 2.0 has no other way to say "bearer".
  return scheme.name?.toLowerCase() === 'authorization' ? 'bearer' : 'key';
}

function remedyFor(scheme: SchemeSpec | undefined): string {
  switch (scheme && credentialOf(scheme)) {
    case 'key':
      return `Give auth the config { type: apikey, header: ${scheme?.name} }.`;
    case 'cookie':
      return 'Give auth "type: jwt" and add cookie to its transport.';
    case undefined:
      return 'Use a bearer token or an API key in a header, or make the operation public and check this credential in its function.';
    default:
      return 'Give auth "type: jwt" with bearer in its transport.';
  }
}
