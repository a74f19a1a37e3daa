import type { JsonSchema } from '../../json.js';
import { EMAIL, USER } from '../accounts.js';
import { jsonBody, jsonResponse, noContent, type Operation } from '../operation.js';
import type { Reporter } from '../reporter.js';
import { objectOf } from '../schema/build.js';
import type { AccountAction, Accounts } from '../service.js';
import { defineSchema, type ApiContext } from './context.js';
import { inputSchema, patchSchema, rowSchema } from './fields.js';
import { COMMON_ERRORS } from './resource-operations.js';

type Outline = Partial<Operation> & Pick<Operation, 'summary' | 'responses'>;
type Schemas = Record<'user' | 'registration' | 'credentials' | 'tokens' | 'password', JsonSchema>;

const TOKEN: JsonSchema = { type: 'string' };
/** Looser than for a new account, so that a rejection reveals nothing about the rules. */
const ANY_EMAIL: JsonSchema = { type: 'string', maxLength: 1024 };
const ANY_PASSWORD: JsonSchema = { type: 'string', format: 'password', maxLength: 1024 };
const OR_COOKIES: JsonSchema = {
  description: 'A client that uses cookies gets the tokens as httpOnly cookies instead.',
  required: ['expires_in'],
};

/** The routes that run no hook of the user's, or none before their response. */
const WITHOUT_HOOKS: AccountAction[] = ['logout', 'me', 'forgot_password'];
const LIMITED: AccountAction[] = ['login', 'change_password', 'forgot_password', 'reset_password'];

export function accountOperations(
  accounts: Accounts,
  where: Reporter,
  context: ApiContext,
): Operation[] {
  const outlines = outlinesOf(accounts, defineSchemas(accounts, where, context), context);
  return accounts.routes.map((action) => ({
    id: action,
    method: 'POST',
    path: `${context.prefix}/auth/${action.replace(/^update_/, '').replace('_', '-')}`,
    group: 'auth',
    implementation: { kind: 'account', action },
    access: 'public',
    parameters: [],
    closedQuery: true,
    ...outlines[action],
    errors: [
      ...(outlines[action].errors ?? []),
      ...(WITHOUT_HOOKS.includes(action) ? [] : [...COMMON_ERRORS, ...context.ownErrors]),
      ...(accounts.hasRateLimits && LIMITED.includes(action) ? ['rate_limit/exceeded'] : []),
      'service/unavailable',
    ],
  }));
}

function defineSchemas(accounts: Accounts, where: Reporter, context: ApiContext): Schemas {
  const { fields, roles, minPasswordLength: minLength } = accounts;
  const define = (name: string, schema: JsonSchema): JsonSchema =>
    defineSchema(name, 'a type of accounts', schema, where.key, context);
  const password: JsonSchema = { type: 'string', format: 'password', minLength, maxLength: 256 };
  const { properties, required = [] } = inputSchema(fields);
  const row = rowSchema(fields, { email: EMAIL });
  const held: JsonSchema = { type: 'array', items: { type: 'string', enum: roles } };
  const { scheme = 'Bearer', transport } = context.auth.config ?? {};
  const tokens = objectOf({
    access_token: TOKEN,
    refresh_token: TOKEN,
    token_type: { type: 'string', const: scheme },
    expires_in: { type: 'integer', description: 'Seconds until the access token expires.' },
  });

  const user = define(USER, row);
  return {
    password,
    user:
      roles.length > 0
        ? define('UserWithRoles', objectOf({ ...row.properties, roles: held }))
        : user,
    registration: define(
      'UserRegistration',
      objectOf({ email: EMAIL, password, ...properties }, ['email', 'password', ...required]),
    ),
    credentials: define('UserCredentials', objectOf({ email: ANY_EMAIL, password: ANY_PASSWORD })),
    tokens: define('UserTokens', { ...tokens, ...(transport?.includes('cookie') && OR_COOKIES) }),
  };
}

function outlinesOf(
  { fields }: Accounts,
  { user, registration, credentials, tokens, password }: Schemas,
  { auth }: ApiContext,
): Record<AccountAction, Outline> {
  const hasCookies = auth.config?.transport.includes('cookie');
  const optionalToken = jsonBody({ ...objectOf({ refresh_token: TOKEN }, []), default: {} }, false);
  return {
    register: {
      summary: 'Create an account',
      body: jsonBody(registration),
      responses: [jsonResponse(201, user)],
    },
    login: {
      summary: 'Log in',
      body: jsonBody(credentials),
      responses: [jsonResponse(200, tokens)],
      errors: ['auth/invalid_credentials'],
    },
    refresh: {
      summary: 'Trade a refresh token for new tokens',
      description: 'A refresh token works once. Using it again ends its session.',
      body: hasCookies ? optionalToken : jsonBody(objectOf({ refresh_token: TOKEN })),
      responses: [jsonResponse(200, tokens)],
      errors: [
        'auth/invalid_token',
        'auth/expired_token',
        ...(hasCookies ? ['auth/missing_token', 'auth/csrf'] : []),
      ],
    },
    logout: {
      summary: 'Log out',
      description:
        "Ends the session of the given refresh token, or else all of the caller's sessions.",
      access: 'authenticated',
      body: optionalToken,
      responses: [noContent()],
    },
    me: {
      summary: "Get the caller's account",
      method: 'GET',
      access: 'authenticated',
      responses: [jsonResponse(200, user)],
      errors: ['auth/invalid_token'],
    },
    update_me: {
      summary: "Change the caller's account",
      method: 'PATCH',
      access: 'authenticated',
      body: jsonBody(patchSchema(fields)),
      responses: [jsonResponse(200, user)],
      errors: ['auth/invalid_token'],
    },
    change_password: {
      summary: "Change the caller's password",
      description: "Ends all of the caller's sessions.",
      access: 'authenticated',
      body: jsonBody(objectOf({ current_password: ANY_PASSWORD, password })),
      responses: [noContent()],
      errors: ['auth/invalid_credentials', 'auth/invalid_token'],
    },
    forgot_password: {
      summary: 'Ask for a password reset',
      description: 'The response is the same whether or not the address has an account.',
      body: jsonBody(objectOf({ email: ANY_EMAIL })),
      responses: [noContent()],
    },
    reset_password: {
      summary: 'Set a new password with a reset token',
      description: "The token works once. Ends all of the account's sessions.",
      body: jsonBody(objectOf({ token: TOKEN, password })),
      responses: [noContent()],
      errors: ['auth/invalid_token'],
    },
  };
}
