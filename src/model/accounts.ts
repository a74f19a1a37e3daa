import type { JsonSchema } from '../json.js';
import { ACCOUNT_ROUTES, type AccountsSpec } from '../spec/types.js';
import { sameAccess } from './api/access.js';
import { schemaName, type ApiContext } from './api/context.js';
import { ROW_FIELDS, storedFields } from './api/stored-fields.js';
import { checkKeywordsFor } from './field.js';
import { quoted, type Reporter } from './reporter.js';
import type { Accounts, Resource } from './service.js';

/** The name of an account's type, which `references` takes too. */
export const USER = 'User';
export const ACCOUNTS_TABLE = '_accounts';
export const ROLES_TABLE = '_account_roles';
export const EMAIL: JsonSchema = { type: 'string', format: 'email', maxLength: 254 };
/** The role that an account has in its own row, and so in the rows below it. */
const SELF = 'self';

const DEFAULT_ROUTES = ACCOUNT_ROUTES.slice(0, 5);
/** A token may list its scopes with spaces between them. */
const ROLE = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}_:.-]*$/u;

export function accountsOf(spec: AccountsSpec, where: Reporter, context: ApiContext): Accounts {
  if (context.auth.config?.type !== 'jwt') {
    where.key.report(
      'accounts/needs-auth',
      'Accounts log in to get a token, but nothing here would check one.',
      'Enable auth with type: jwt in transformations.yaml, or remove accounts.',
    );
  }
  const { fields = {}, roles = [], routes = DEFAULT_ROUTES } = spec;
  for (const [name, field] of Object.entries(fields)) {
    checkKeywordsFor('account', field, where.at('fields', name));
  }
  for (const [index, role] of roles.entries()) {
    if (ROLE.test(role)) continue;
    const message = `${quoted(role)} cannot be the name of a role.`;
    where.at('roles', index).report('name/invalid', message, 'Use letters, digits, _, :, . or -.');
  }
  const taken = [...ROW_FIELDS, 'email', 'password', ...(roles.length > 0 ? ['roles'] : [])];
  return {
    fields: storedFields(fields, where.at('fields'), taken),
    roles,
    routes: ACCOUNT_ROUTES.filter((route) => routes.includes(route)),
    minPasswordLength: spec.min_password_length ?? 8,
    hasRateLimits: spec.rate_limits ?? true,
    schemas: {
      row: schemaName(USER, context),
      registration: schemaName('UserRegistration', context),
    },
  };
}

/** The accounts as a parent or as the target of a reference. They have no routes of this kind. */
export function accountResource({ schemas: { row } }: Accounts, prefix: string): Resource {
  return {
    name: USER,
    type: USER,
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
    memberFields: [],
    events: false,
    softDelete: false,
    canBeHidden: false,
    audit: false,
    access: sameAccess({ roles: [SELF], scopes: [] }),
    schemas: { row, input: row, patch: row, page: row },
  };
}

/** The accounts, if a resource has them as its parent or refers to them. */
export function accountResourceIn(resources: readonly Resource[]): Resource | undefined {
  return resources
    .flatMap(({ parent, references }) => [parent, ...references.map(({ target }) => target)])
    .find((each) => each?.isAccount);
}
