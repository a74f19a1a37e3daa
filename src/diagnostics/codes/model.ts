import type { CodeDefinitions } from './definition.js';

export const modelCodes = {
  'name/invalid': {
    severity: 'error',
    meaning: 'A name that cannot be used in code, in a table or in a URL.',
  },
  'name/reserved': { severity: 'error', meaning: 'A name that the service reserves.' },
  'name/clash': {
    severity: 'error',
    meaning: 'Two things would get the same type, function, table, column, code or route.',
  },
  'name/unknown': {
    severity: 'error',
    meaning: 'A reference to a resource, role, error code or parameter that does not exist.',
  },
  'name/not-portable': {
    severity: 'warning',
    meaning: 'A name results in a file name that Windows does not allow.',
  },
  'field/invalid-schema': {
    severity: 'error',
    meaning: "A field's schema is not supported, or no value could match it.",
  },
  'field/invalid-default': {
    severity: 'error',
    meaning: "A default does not match its field's schema.",
  },
  'field/misplaced-keyword': {
    severity: 'error',
    meaning: 'A keyword such as `sort` or `unique` on a field that does not support it.',
  },
  'field/inexact-default': {
    severity: 'warning',
    meaning: 'A default misses its `multipleOf` by a rounding error, so using it causes a 422.',
  },
  'field/unknown-format': { severity: 'warning', meaning: 'A `format` that is not checked.' },
  'field/unknown-type': {
    severity: 'warning',
    meaning: 'A type name in a payload is not known, so any value is accepted.',
  },
  'field/no-effect': {
    severity: 'warning',
    meaning: "A keyword has no effect for the field's type, or in the field's section.",
  },
  'resource/too-wide': {
    severity: 'warning',
    meaning: 'A table has more columns, or longer rows, than a database allows.',
  },
  'resource/parent-cycle': { severity: 'error', meaning: 'A resource is nested under itself.' },
  'resource/invalid-field': {
    severity: 'error',
    meaning: '`key`, `unique`, `search` or `member_fields` names a field that cannot serve for it.',
  },
  'resource/invalid-tenant': {
    severity: 'error',
    meaning:
      "A tenant's rows could not be kept from other tenants, or no caller could have a tenant.",
  },
  'resource/no-effect': {
    severity: 'warning',
    meaning: 'A key of a resource has no effect, for example because its route does not exist.',
  },
  'route/invalid': { severity: 'error', meaning: 'A route, path or status that cannot be served.' },
  'access/invalid': {
    severity: 'error',
    meaning: 'An access rule that nobody can satisfy here.',
  },
  'access/not-enforced': {
    severity: 'warning',
    meaning: 'Access rules are stated, but `auth` is off, so everything is public.',
  },
  'access/excluded': {
    severity: 'warning',
    meaning: "An operation outside `auth`'s scope keeps the access that api.yaml states for it.",
  },
  'access/opened': {
    severity: 'warning',
    meaning: '`auth` guards nothing, or less than in the spec that is extended.',
  },
  'access/closed': {
    severity: 'warning',
    meaning: 'An empty rule allows nobody, and its routes still exist.',
  },
  'access/scope-not-issued': {
    severity: 'warning',
    meaning: "A rule's scope, or a resource's tenant claim, is in no token of `accounts`.",
  },
  'accounts/needs-auth': {
    severity: 'error',
    meaning: '`accounts` needs the `auth` standard with `type: jwt`.',
  },
  'accounts/no-effect': {
    severity: 'warning',
    meaning: 'A part of `accounts` can do nothing: it lacks a hook, a field or another route.',
  },
  'job/invalid-schedule': {
    severity: 'error',
    meaning: "A job's `schedule` or `timezone` cannot be used.",
  },
  'error/built-in': {
    severity: 'error',
    meaning: 'A variant has the code of a built-in error, but another status or placeholders.',
  },
  'error/unknown-placeholder': {
    severity: 'warning',
    meaning: "A message's `{placeholder}` is not a field of the payload, and is sent literally.",
  },
  'standard/invalid-config': {
    severity: 'error',
    meaning: "A standard's settings contradict each other or the service.",
  },
  'standard/unsafe-order': {
    severity: 'error',
    meaning: '`composition_order` puts a standard outside one that must guard it.',
  },
  'standard/no-effect': {
    severity: 'warning',
    meaning: 'An entry of transformations.yaml changes nothing for this service.',
  },
  'standard/no-match': {
    severity: 'warning',
    meaning: 'An operation id in transformations.yaml matches no operation of this service.',
  },
  'standard/no-validation': {
    severity: 'warning',
    meaning: '`validation` is off, so operations receive unvalidated input.',
  },
} as const satisfies CodeDefinitions;
