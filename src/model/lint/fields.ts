import type { JsonSchema } from '../../json.js';
import { FIELD_KEYWORDS, isFlag, type FieldSection } from '../../spec/field-keywords.js';
import type { ApiSpec, FieldSpec, FieldSpecs } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import { mapSubschemas } from '../schema/walk.js';
import { ignoredKeywords } from './keywords.js';

/** Warns about field keywords of api.yaml that have no effect. */
export function lintApiFields(spec: ApiSpec, root: Reporter): void {
  const lintAll = (
    fields: FieldSpecs | string | undefined,
    section: FieldSection,
    at: Reporter,
  ): void => {
    if (typeof fields !== 'object') return;
    for (const [name, field] of Object.entries(fields)) lintField(field, section, at.at(name));
  };
  lintAll(spec.accounts?.fields, 'stored', root.at('accounts', 'fields'));
  for (const [name, { fields }] of Object.entries(spec.resources ?? {})) {
    lintAll(fields, 'stored', root.at('resources', name, 'fields'));
  }
  for (const [id, operation] of Object.entries(spec.operations ?? {})) {
    for (const section of ['params', 'query', 'body', 'output'] as const) {
      lintAll(operation[section], section, root.at('operations', id, section));
    }
  }
  for (const [id, { payload }] of Object.entries(spec.jobs ?? {})) {
    lintAll(payload, 'job', root.at('jobs', id, 'payload'));
  }
}

export function lintField(field: FieldSpec, section: FieldSection, where: Reporter): void {
  const typed: JsonSchema = field.references ? { type: 'string', ...field } : field;
  lintSchema(typed, section, where, { own: true, below: true });
}

/** Whether the service applies this schema's default (`own`), and those nested in it (`below`). */
interface Filled {
  own: boolean;
  below: boolean;
}

function lintSchema(
  schema: JsonSchema,
  section: FieldSection,
  where: Reporter,
  filled: Filled,
): void {
  const ignored = new Map(ignoredKeywords(schema));
  for (const [keyword, { noEffectIn }] of FIELD_KEYWORDS) {
    const reason = noEffectIn?.[section];
    if (reason) ignored.set(keyword, reason);
  }
  if (!filled.own) {
    ignored.set(
      'default',
      'only a named property that may be left out gets one, and not in a branch',
    );
  }
  for (const [keyword, reason] of ignored) {
    const isOff = (isFlag(keyword) || keyword === 'uniqueItems') && !schema[keyword];
    if (!(keyword in schema) || isOff) continue;
    const message = `${keyword} has no effect here: ${reason}.`;
    where.at(keyword).key.report('field/no-effect', message, 'Remove it.');
  }
  if (schema.format === 'binary') {
    const message =
      'format: binary does not make this a file: values are sent as JSON, and an upload gets 415.';
    const remedy =
      'Send base64 text with "format: byte", or describe the API in OpenAPI, which supports files.';
    where.at('format').report('field/no-effect', message, remedy);
  }

  mapSubschemas(schema, (part, keyword, member) => {
    const isOptional = keyword === 'properties' && !schema.required?.includes(String(member));
    lintSchema(
      part,
      section,
      member === undefined ? where.at(keyword) : where.at(keyword, member),
      {
        own: keyword === 'allOf' ? filled.own : filled.below && isOptional,
        below: filled.below && ['properties', 'items', 'allOf'].includes(keyword),
      },
    );
    return part;
  });
}
