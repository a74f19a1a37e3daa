// To add a key to a spec, give it a value here, or list it in docs/specs.md as descriptive.

const text = { type: 'string' };

/** Each case changes one key of these. `*` in a path means the first entry. */
export const BASE = {
  effects: {
    error_types: [{ id: 'CrateError', variants: [{ name: 'Full' }] }],
    environment_types: [
      { id: 'Settings', fields: [{ name: 'site', type: 'String', default: 'a' }] },
    ],
  },
  api: {
    accounts: {},
    resources: {
      Crate: { roles: ['owner'], fields: { code: { ...text, unique: true }, label: text } },
      Shelf: {},
    },
    operations: { seal: { route: 'POST /seal/{shelf_id}/{a}' } },
    jobs: { ship: {} },
  },
};

/**
 * A value that differs from the base, by the key's path. A key of a standard's `config` needs one
 * only if its schema is more than an enum, a flag, a number, text or a list of these.
 */
export const VALUES: Record<string, unknown> = {
  extends: './base',

  'transformations.*.enabled': false,
  'transformations.*.applies_to.include': ['get_crate', 'seal'],
  'transformations.*.applies_to.morphisms': ['get_crate', 'seal'],
  'transformations.*.applies_to.exclude': ['get_crate', 'seal'],
  'transformations.error_handler.config.format': 'problem',
  'transformations.metrics.config.path': '/stats',
  'transformations.rate_limit.config.rules.*.operations': ['seal'],

  'error_types.*.id': 'BoxError',
  'error_types.*.variants.*.name': 'Empty',
  'error_types.*.variants.*.code': 'crate/stuffed',
  'error_types.*.variants.*.http_status': 409,
  'error_types.*.variants.*.message': 'No room',
  'error_types.*.variants.*.description': 'No room',
  'error_types.*.variants.*.payload': 'String',
  'environment_types.*.fields.*.name': 'region',
  'environment_types.*.fields.*.type': 'Int',
  'environment_types.*.fields.*.default': 'b',
  'environment_types.*.fields.*.secret': true,
  'environment_types.*.fields.*.description': 'Where',

  'service.name': 'depot',
  'service.title': 'Depot',
  'service.description': 'Holds crates',
  'service.prefix': '/v2',
  'accounts.fields': { a: text },
  'accounts.roles': ['admin'],
  'accounts.routes': ['login'],
  'accounts.min_password_length': 15,
  'accounts.rate_limits': false,
  'resources.*.member_fields': ['email'],
  'resources.*.path': '/boxes',
  'resources.*.description': 'A box',
  'resources.*.parent': 'Shelf',
  'resources.*.renamed_from': 'Box',
  'resources.*.fields': { a: text },
  'resources.*.roles': ['keeper'],
  'resources.*.access.create': 'public',
  'resources.*.access.read': 'public',
  'resources.*.access.update': 'public',
  'resources.*.access.delete': 'public',
  'resources.*.access.members': 'public',
  'resources.*.events': true,
  'resources.*.batch': true,
  'resources.*.routes': ['list'],
  'resources.*.key': 'code',
  'resources.*.unique': [['code', 'label']],
  'resources.*.search': ['label'],
  'resources.*.soft_delete': true,
  'resources.*.audit': true,
  'resources.*.tenant_claim': 'org_id',
  'operations.*.route': 'PUT /seal',
  'operations.*.summary': 'Close it',
  'operations.*.description': 'For good',
  'operations.*.within': 'Shelf',
  'operations.*.access': 'public',
  'operations.*.params': { a: { type: 'integer' } },
  'operations.*.query': { a: text },
  'operations.*.body': { a: text },
  'operations.*.headers': { a: text },
  'operations.*.raw_body': true,
  'operations.*.deprecated': true,
  'operations.*.tags': ['Packing'],
  'operations.*.output': 'Crate',
  'operations.*.status': 202,
  'operations.*.errors': ['crate/full'],
  'jobs.*.description': 'Sends it off',
  'jobs.*.payload': { a: text },
  'jobs.*.attempts': 7,
  'jobs.*.schedule': '0 3 * * *',
  'jobs.*.timezone': 'Europe/Berlin',
};

const number = { type: 'number' };
const list = { type: 'array' };
const object = { type: 'object' };
const short = { maxLength: 1 };

/** For each field keyword: a field without it, and the value to add. */
export const KEYWORD_VALUES: Record<string, [field: object, value: unknown]> = {
  type: [{}, 'string'],
  enum: [text, ['a']],
  const: [text, 'a'],
  default: [text, 'a'],
  optional: [text, true],
  readOnly: [{ ...text, optional: true }, true],
  writeOnly: [text, true],
  $ref: [{}, '#/a'],
  unique: [text, true],
  filter: [text, true],
  sort: [text, true],
  references: [text, 'Shelf'],
  on_delete: [{ references: 'Shelf' }, 'cascade'],
  as: [{ references: 'Shelf' }, 'rack'],
  ignore_case: [text, true],
  scale: [{ ...text, format: 'decimal' }, 2],
  renamed_from: [text, 'old'],
  renamed_values: [{ enum: ['b'] }, { a: 'b' }],

  minLength: [text, 1],
  maxLength: [text, 1],
  pattern: [text, 'a'],
  format: [text, 'email'],
  minimum: [number, 1],
  maximum: [number, 1],
  exclusiveMinimum: [number, 1],
  exclusiveMaximum: [number, 1],
  multipleOf: [number, 2],

  items: [list, text],
  prefixItems: [{ ...list, items: text }, [number]],
  unevaluatedItems: [list, false],
  contains: [list, text],
  minContains: [{ ...list, contains: text }, 2],
  maxContains: [{ ...list, contains: text }, 2],
  minItems: [list, 1],
  maxItems: [list, 1],
  uniqueItems: [list, true],

  properties: [object, { b: text }],
  patternProperties: [{ properties: { b: text } }, { '^x': text }],
  additionalProperties: [object, text],
  unevaluatedProperties: [object, false],
  propertyNames: [object, short],
  required: [{ properties: { b: text } }, ['b']],
  dependentRequired: [object, { b: ['c'] }],
  dependentSchemas: [object, { b: { required: ['c'] } }],
  minProperties: [object, 1],
  maxProperties: [object, 1],

  allOf: [{}, [text]],
  anyOf: [{}, [text, number]],
  oneOf: [{}, [text, number]],
  not: [text, short],
  if: [{ ...text, then: { pattern: 'a' } }, short],
  then: [{ ...text, if: short, else: { pattern: 'b' } }, { pattern: 'a' }],
  else: [{ ...text, if: short, then: { pattern: 'b' } }, { pattern: 'a' }],
};
