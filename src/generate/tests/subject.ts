import type { JsonSchema } from '../../json.js';
import { isNullable } from '../../model/api/fields.js';
import { membersTable } from '../../model/api/tables.js';
import { pathNamesOf } from '../../model/api/within.js';
import { fileName, identifier } from '../../model/names.js';
import { actionOf, type Operation } from '../../model/operation.js';
import {
  admitsNobody,
  changesRoles,
  roleFor,
  scopesOf,
  subjectOf,
} from '../../model/permissions.js';
import { ref } from '../../model/schema/build.js';
import type { Field, Resource, Service } from '../../model/service.js';
import {
  authConfigOf,
  nonDefault,
  tokenFormat,
  type AuthConfig,
} from '../../model/standards/auth.js';
import { deferredIn } from '../../standards/deferred.js';
import type { Imported } from '../../standards/standard.js';
import { valueSource } from '../env-values.js';
import { customOperationsOf } from '../groups.js';
import { Imports } from '../imports.js';
import { render } from '../templates.js';
import { call, Code, literal } from '../text.js';
import type { TestPlan } from './plan.js';
import { standInsOf } from './stand-ins.js';

const CREDENTIAL_FILES = { apiKeys: 'api-keys', tokens: 'tokens', unchecked: 'unchecked' };

/** What the static test helpers need to know of this service. */
export function subjectFile({ service, operationsOf, standardized }: TestPlan): string {
  const { resources, accounts, operations } = service;
  const credentials = credentialsOf(service, standardized);
  const custom = customOperationsOf(operations).map((operation) => ({
    ...operation,
    within: subjectOf(operation).row?.name,
  }));
  const imports = new Imports('../test/support');
  const setup = standardsSetup(service);
  const variables = { ...standInsOf(service), ...setup.variables };
  const closed = operations.filter(admitsNobody).map(({ id }) => id);
  const subject = {
    credentials: credentials && new Code(credentials.code),
    variables: credentials?.readsConfig ? new Code('standIns') : variables,
    headers: mapOf(setup.headers),
    claims: mapOf([...tenantsOf(resources), ...setup.claims]),
    values: standardized || setup.values.length === 0 ? undefined : imports.add(setup.values),
    scopes: scopesOf(operations),
    closed: closed.length > 0 ? closed : undefined,
    accounts: accounts && {
      unique: uniqueNames(accounts.fields),
      routes: accounts.routes,
      input: inputOf(accounts.schemas.registration, service),
      hooks: new Code('accountRules.hooks'),
      of: new Code('(env) => env.accounts'),
    },
    resources: Object.fromEntries(
      resources.map((each) => [
        each.name,
        resourceInfo(each, operationsOf.get(each) ?? [], service),
      ]),
    ),
    within: mapOf(custom.map(({ id, within }) => [id, within])),
    roleFor: changesRoles(operations)
      ? mapOf(operations.map((operation) => [operation.id, roleFor(operation)?.role]))
      : undefined,
  };
  const taken = new Set([...resources.map(({ name }) => name), ...(accounts ? ['User'] : [])]);
  return render('test/support/spec.ts', {
    // The properties of `subject` that follow the template's fixed ones.
    members: Object.entries(subject)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key}: ${literal(value, 2, key.length + 4)}`),
    // Tokens have to match the config that the service under test will read.
    config: credentials?.readsConfig && { variables },
    valueImports: imports.statements(),
    resources,
    accounts: accounts !== undefined,
    hooks: resources.map((each) => ({
      name: hooksName(each),
      from: `../../src/custom/hooks/${fileName(each.name)}.js`,
    })),
    arrangers: custom,
    types: taken.size > 0,
    imports: credentials?.uses.map((name) => ({ name, file: CREDENTIAL_FILES[name] })) ?? [],
    bodies: [
      ...(accounts ? [{ name: 'User', type: `types.${accounts.schemas.registration}` }] : []),
      ...custom
        .filter(({ id, body }) => body && !taken.has(id))
        .map(({ id }) => ({ name: id, type: 'Record<string, unknown>' })),
    ],
  });
}

/** What the standards say that a test needs to get past them. */
function standardsSetup({ standards }: Service): {
  variables: Record<string, string>;
  headers: [string, string][];
  claims: [string, unknown][];
  values: [Imported, unknown][];
} {
  const setups = standards.flatMap(({ standard, config }) =>
    standard.test ? { ...standard.test(config), file: standard.code?.().file ?? '' } : [],
  );
  return {
    variables: Object.fromEntries(
      setups.flatMap(({ variables = {} }) => Object.entries(variables)),
    ),
    headers: setups.flatMap(({ headers }) => Object.entries(headers)),
    claims: setups.flatMap(({ claims = {} }) => Object.entries(claims)),
    values: setups.flatMap(({ env = {}, file }) =>
      Object.entries(env).map(([name, value]): [Imported, unknown] => [
        valueSource(name, file),
        value,
      ]),
    ),
  };
}

/** Every caller is of one tenant, unless a test gives them other claims. */
function tenantsOf(resources: readonly Resource[]): [string, string][] {
  return resources.flatMap(({ tenantClaim }) => (tenantClaim ? [[tenantClaim, 'tenant-1']] : []));
}

function resourceInfo(resource: Resource, operations: Operation[], service: Service): object {
  const { idParam, key, parent, table, roles, fields, schemas } = resource;
  const keyed = new Set(resource.unique.flat());
  const unique = uniqueNames(
    fields.map((field) => ({ ...field, unique: field.unique || keyed.has(field.name) })),
  );
  const canCreate = operations.some((operation) => actionOf(operation) === 'create');
  return {
    idParam,
    key: key && {
      field: key.name,
      params: pathNamesOf(resource),
      readOnly: key.readOnly || undefined,
    },
    parent: parent?.name,
    table,
    tenantClaim: resource.tenantClaim,
    hooks: new Code(hooksName(resource)),
    input: canCreate ? undefined : inputOf(schemas.input, service),
    operations:
      mapOf(
        operations.map(({ id, implementation }) => [
          'action' in implementation ? implementation.action : id,
          id,
        ]),
      ) ?? {},
    members: roles.length > 0 ? { table: membersTable(table), roles } : undefined,
    unique: unique.length > 0 ? unique : undefined,
    references: mapOf(
      resource.references
        .filter(({ field }) => !field.readOnly)
        .map(({ field, target, isList }) => {
          const list = isList ? { minItems: field.schema.minItems ?? 0 } : undefined;
          const optional = (!isList && isNullable(field)) || undefined;
          return [field.name, { target: target.name, optional, list }];
        }),
    ),
  };
}

function hooksName({ name }: Resource): string {
  return identifier(`${name} hooks`);
}

/** The tests resolve a reference in openapi.json. */
function inputOf(name: string, { schemas, unpublished }: Service): JsonSchema | undefined {
  return unpublished?.includes(name) ? schemas[name] : ref(name);
}

export function uniqueNames(fields: readonly Field[]): string[] {
  return fields.filter(({ unique, readOnly }) => unique && !readOnly).map(({ name }) => name);
}

/** Undefined in place of an empty map, which keeps the file short. */
function mapOf(entries: [string, unknown][]): object | undefined {
  const kept = entries.filter(([, value]) => value !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

function credentialsOf(
  { standards }: Service,
  standardized: boolean,
): { code: string; uses: (keyof typeof CREDENTIAL_FILES)[]; readsConfig: boolean } | undefined {
  const config = authConfigOf(standards);
  if (!config) return undefined;
  const name = config.type === 'apikey' ? 'apiKeys' : 'tokens';
  const rules = name === 'tokens' ? tokenRules(config) : nonDefault(config, 'scheme');
  const code = call(name, rules ? [rules] : [], 2, 26);
  const readsConfig = deferredIn(rules).length > 0;
  return standardized
    ? { code, uses: [name], readsConfig }
    : { code: `unchecked(${code})`, uses: [name, 'unchecked'], readsConfig };
}

function tokenRules(config: AuthConfig): object {
  const { algorithms, transport } = config;
  return {
    algorithm: algorithms[0],
    keyPair: algorithms.find((algorithm) => !algorithm.startsWith('HS')),
    ...tokenFormat(config),
    scopeClaims: nonDefault(config, 'scope_claims'),
    cookie: transport.includes('bearer') ? undefined : true,
  };
}
