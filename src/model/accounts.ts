import type { JsonSchema } from '../json.js';
import type { FieldSpecs } from '../spec/types.js';
import { sameAccess } from './api/access.js';
import { defineSchema, type ApiContext } from './api/context.js';
import { inputSchema, rowSchema } from './api/fields.js';
import { ROW_FIELDS, storedFields } from './api/stored-fields.js';
import { checkKeywordsFor } from './field.js';
import { jsonBody, jsonResponse, noContent, type Operation } from './operation.js';
import type { Reporter } from './reporter.js';
import { objectOf } from './schema/build.js';
import type { AccountAction, Accounts, Resource } from './service.js';

/** The name of an account's type, which `references` takes too. */
export const USER = 'User';
export const ACCOUNTS_TABLE = '_accounts';
/** The role that an account has in its own row, and so in the rows below it. */
const SELF = 'self';

const EMAIL: JsonSchema = { type: 'string', format: 'email', maxLength: 254 };
const NEW_PASSWORD: JsonSchema = {
  type: 'string',
  format: 'password',
  minLength: 8,
  maxLength: 256,
};
const TOKEN: JsonSchema = { type: 'string' };
const tokensOf = (scheme = 'Bearer'): JsonSchema =>
  objectOf({
    access_token: TOKEN,
    refresh_token: TOKEN,
    token_type: { type: 'string', const: scheme },
    expires_in: { type: 'integer', description: 'Seconds until the access token expires.' },
  });
const OR_COOKIES: JsonSchema = {
  description: 'A client that uses cookies gets the tokens as httpOnly cookies instead.',
  required: ['expires_in'],
};

export function accountsOf(
  specs: FieldSpecs | undefined,
  where: Reporter,
  { auth }: ApiContext,
): Accounts {
  if (auth.config?.type !== 'jwt') {
    where.key.report(
      'accounts/needs-auth',
      'Accounts log in to get a token, but nothing here would check one.',
      'Enable auth with type: jwt in transformations.yaml, or remove accounts.',
    );
  }
  for (const [name, spec] of Object.entries(specs ?? {})) {
    checkKeywordsFor('account', spec, where.at('fields', name));
  }
  return { fields: storedFields(specs, where.at('fields'), [...ROW_FIELDS, 'email', 'password']) };
}

/** The accounts as a parent or as the target of a reference. They have no routes of this kind. */
export function accountResource(prefix: string): Resource {
  return {
    name: USER,
    isAccount: true,
    table: ACCOUNTS_TABLE,
    path: `${prefix}/users`,
    idParam: 'user_id',
    pathParam: 'user_id',
    fields: [],
    references: [],
    unique: [],
    search: [],
    roles: [SELF],
    events: false,
    softDelete: false,
    canBeHidden: false,
    audit: false,
    access: sameAccess({ roles: [SELF], scopes: [] }),
    schemas: { row: USER, input: USER, patch: USER, page: USER },
  };
}

/** The accounts, if a resource has them as its parent or refers to them. */
export function accountResourceIn(resources: readonly Resource[]): Resource | undefined {
  return resources
    .flatMap(({ parent, references }) => [parent, ...references.map(({ target }) => target)])
    .find((each) => each?.isAccount);
}

export function accountOperations(
  { fields }: Accounts,
  where: Reporter,
  context: ApiContext,
): Operation[] {
  const define = (name: string, schema: JsonSchema): JsonSchema =>
    defineSchema(name, 'a type of accounts', schema, where.key, context);
  const { properties, required = [] } = inputSchema(fields);

  const user = define(USER, rowSchema(fields, { email: EMAIL }));
  const registration = define(
    'UserRegistration',
    objectOf({ email: EMAIL, password: NEW_PASSWORD, ...properties }, [
      'email',
      'password',
      ...required,
    ]),
  );
  // Looser than registration, so that a failed login reveals nothing about the password rules.
  const credentials = define(
    'UserCredentials',
    objectOf({
      email: { type: 'string', maxLength: 1024 },
      password: { type: 'string', format: 'password', maxLength: 1024 },
    }),
  );
  const hasCookies = context.auth.config?.transport.includes('cookie');
  const inBody = tokensOf(context.auth.config?.scheme);
  const tokens = define('UserTokens', hasCookies ? { ...inBody, ...OR_COOKIES } : inBody);
  const optionalToken = jsonBody({ ...objectOf({ refresh_token: TOKEN }, []), default: {} }, false);

  const operation = (
    action: AccountAction,
    rest: Partial<Operation> & Pick<Operation, 'summary' | 'responses'>,
  ): Operation => ({
    id: action,
    method: 'POST',
    path: `${context.prefix}/auth/${action}`,
    group: 'auth',
    implementation: { kind: 'account', action },
    access: 'public',
    parameters: [],
    closedQuery: true,
    ...rest,
    errors: [...(rest.errors ?? []), 'service/unavailable'],
  });
  return [
    operation('register', {
      summary: 'Create an account',
      body: jsonBody(registration),
      responses: [jsonResponse(201, user)],
      errors: ['resource/conflict'],
    }),
    operation('login', {
      summary: 'Log in',
      body: jsonBody(credentials),
      responses: [jsonResponse(200, tokens)],
      errors: ['auth/invalid_credentials'],
    }),
    operation('refresh', {
      summary: 'Trade a refresh token for new tokens',
      description: 'A refresh token works once. Using it again ends its session.',
      body: hasCookies ? optionalToken : jsonBody(objectOf({ refresh_token: TOKEN })),
      responses: [jsonResponse(200, tokens)],
      errors: [
        'auth/invalid_token',
        'auth/expired_token',
        ...(hasCookies ? ['auth/missing_token', 'auth/csrf'] : []),
      ],
    }),
    operation('logout', {
      summary: 'Log out',
      description:
        "Ends the session of the given refresh token, or else all of the caller's sessions.",
      access: 'authenticated',
      body: optionalToken,
      responses: [noContent()],
    }),
    operation('me', {
      summary: "Get the caller's account",
      method: 'GET',
      access: 'authenticated',
      responses: [jsonResponse(200, user)],
      errors: ['auth/invalid_token'],
    }),
  ];
}
