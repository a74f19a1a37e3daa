import { EMAIL } from '../model/accounts.js';
import { isNullable, mustBeSent, propertiesOf } from '../model/api/fields.js';
import { objectOf } from '../model/schema/build.js';
import type { Accounts, Field, Service } from '../model/service.js';
import { authConfigOf, nonDefault, tokenFormat } from '../model/standards/auth.js';
import { variablesOf } from '../model/variables.js';
import { block, membersOf } from './schema-types.js';
import { call, Code, unionOf } from './text.js';

/** For `domain/accounts.ts`. */
export function accountsView({ fields, roles, minPasswordLength }: Accounts): object {
  const namesOf = (some: Field[]): string[] => some.map(({ name }) => name);
  const required = fields.filter((field) => mustBeSent(field) && !isNullable(field));
  return {
    members: block(membersOf(objectOf({ email: EMAIL, ...propertiesOf(fields) }))),
    required: unionOf(['email', ...namesOf(required)]),
    role: unionOf(roles),
    rules: {
      fields: namesOf(fields),
      writable: namesOf(fields.filter(({ readOnly }) => !readOnly)),
      roles,
      minPasswordLength,
      hooks: new Code('exported.hooks ?? {}'),
    },
  };
}

/** For `env.ts`. Limits are counted in Redis only where something else needs Redis too. */
export function accountSetup(service: Service): object | undefined {
  const { accounts, standards } = service;
  const config = authConfigOf(standards);
  if (!accounts || !config) return undefined;
  const { access_ttl_s: ttlSeconds, algorithms } = config;
  const scopeClaims = nonDefault(config, 'scope_claims');
  const options = { ttlSeconds, algorithms, ...tokenFormat(config), scopeClaims };
  const hasRedis = variablesOf(service).some(({ name }) => name === 'REDIS_PREFIX');
  return {
    tokens: call('tokenIssuer', [options, new Code('platform')], 2, 23),
    isLimited: accounts.hasRateLimits,
    isShared: accounts.hasRateLimits && hasRedis,
  };
}
