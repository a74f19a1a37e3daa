import type { JsonSchema } from '../../json.js';
import { FIELD_KEYWORDS, isFlag, type FieldSection } from '../../spec/field-keywords.js';
import type { ApiSpec, FieldSpec, FileSpec, OperationSpec } from '../../spec/types.js';
import { isFileSpec } from '../api/files.js';
import type { Reporter } from '../reporter.js';
import { mapSubschemas } from '../schema/walk.js';
import { ignoredKeywords } from './keywords.js';

const FILE_KEYWORD =
  /^(type|format|contentMediaType|m(in|ax)Length|optional|title|description|deprecated|\$comment)$/;

/** Warns about field keywords of api.yaml that have no effect. */
export function lintApiFields(spec: ApiSpec, root: Reporter): void {
  const lintAll = (fields: OperationSpec['output'], section: FieldSection, at: Reporter): void => {
    if (typeof fields !== 'object') return;
    if (isFileSpec(fields)) return section === 'output' ? lintDownload(fields, at) : undefined;
    for (const [name, field] of Object.entries(fields)) {
      if (typeof field !== 'string') lintField(field, section, at.at(name));
    }
  };
  lintAll(spec.accounts?.fields, 'stored', root.at('accounts', 'fields'));
  for (const [name, { fields }] of Object.entries(spec.resources ?? {})) {
    lintAll(fields, 'stored', root.at('resources', name, 'fields'));
  }
  for (const [id, operation] of Object.entries(spec.operations ?? {})) {
    for (const section of ['params', 'query', 'headers', 'body', 'output'] as const) {
      lintAll(operation[section], section, root.at('operations', id, section));
    }
  }
  for (const [id, { payload }] of Object.entries(spec.jobs ?? {})) {
    lintAll(payload, 'job', root.at('jobs', id, 'payload'));
  }
}

export function lintField(field: FieldSpec, section: FieldSection, where: Reporter): void {
  const typed: JsonSchema = field.references ? { type: 'string', ...field } : field;
  const file = section === 'body' && ([field, field.items] as unknown[]).find(isFileSpec);
  if (file) return lintUpload(file, file === field ? where : where.at('items'));
  lintSchema(typed, section, where, { own: true, below: true });
}

function lintUpload(file: FileSpec, where: Reporter): void {
  for (const keyword of Object.keys(file).filter((each) => !FILE_KEYWORD.test(each))) {
    const message = `${keyword} has no effect on a file.`;
    where.at(keyword).key.report('field/no-effect', message, 'Remove it.');
  }
}

function lintDownload(file: FileSpec, where: Reporter): void {
  for (const keyword of ['minLength', 'maxLength'].filter((each) => each in file)) {
    const message = `${keyword} has no effect here: what your code returns is sent as it is.`;
    where.at(keyword).key.report('field/no-effect', message, 'Remove it.');
  }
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
    const message = 'format: binary does not make this a file: it is sent as JSON text.';
    const remedy =
      'A file is a whole body or output, or a field of a body. Elsewhere, use base64 with "format: byte".';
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
