import type { FieldSpec, FieldSpecs } from '../../spec/types.js';
import { Claims } from '../claims.js';
import { checkKeywordsFor, fieldOf } from '../field.js';
import { quoted, type Reporter } from '../reporter.js';
import { UUID } from '../schema/build.js';
import { mapSchema } from '../schema/walk.js';
import type { Field } from '../service.js';
import { columnTypeOf, isNullable, isReferenceList, isText } from './fields.js';
import { checkRenamedValues } from './renamed-values.js';

export const ROW_FIELDS = ['id', 'created_at', 'updated_at'];

export const FIELD_NAME = /^\p{L}[\p{L}\p{M}\p{N}_-]*$/u;
/** PostgreSQL truncates names at 63 bytes. */
const MAX_NAME_BYTES = 60;
/** The name of a second column adds as much as `$units`. */
const MAX_PAIRED_NAME_BYTES = 57;
const MAX_REFERENCES = 100;
const LIST_PARAMETERS = ['page', 'size', 'sort'];

/** Fields that become columns. `taken` lists the row's built-in columns. */
export function storedFields(
  specs: FieldSpecs | undefined,
  where: Reporter,
  taken: readonly string[],
): Field[] {
  const columns = new Claims();
  return Object.entries(specs ?? {}).map(([name, spec]) => {
    const at = where.at(name);
    checkColumnName(name, at.key, taken);
    columns.claim('column', name, `the field ${name}`, at.key);
    const field = fieldOf(name, spec.references ? referenceSpec(spec) : spec, at);
    checkStorable(field, spec, at);
    checkRenamedValues(spec, at);
    if (!field.readOnly) checkNestedReadOnly(spec, at);
    return field;
  });
}

/** An id, or a list of distinct ones that is empty by default. */
function referenceSpec(spec: FieldSpec): FieldSpec {
  if (![spec.type].flat().includes('array')) return { ...UUID, ...spec };
  const mayBeEmpty = !spec.optional && !spec.minItems;
  const items = { ...UUID, ...(typeof spec.items === 'object' && spec.items) };
  const limits = { maxItems: MAX_REFERENCES, uniqueItems: true };
  return { ...limits, ...(mayBeEmpty && { default: [] }), ...spec, items };
}

function checkColumnName(name: string, where: Reporter, taken: readonly string[]): void {
  if (!FIELD_NAME.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    const message = `${quoted(name)} cannot be the name of a stored field.`;
    const remedy = `Use letters, digits, _ or -, starting with a letter, and at most ${MAX_NAME_BYTES} bytes.`;
    where.report('name/invalid', message, remedy);
  } else if (taken.includes(name.toLowerCase())) {
    const message = `Each row has ${name.toLowerCase()} already.`;
    where.report('name/reserved', message, 'Remove or rename it.');
  }
}

function checkStorable(field: Field, spec: FieldSpec, where: Reporter): void {
  const type = columnTypeOf(field);
  const isList = isReferenceList(field);
  if (type === 'json') checkKeywordsFor('json', isList ? { ...spec, filter: false } : spec, where);
  if (!isText(field))
    checkKeywordsFor('nonText', isList ? { ...spec, references: '' } : spec, where);
  if (field.references === undefined) checkKeywordsFor('nonReference', spec, where);
  if (type === 'caseless' && (field.references !== undefined || field.schema.enum)) {
    const message = 'ignore_case has no meaning on a reference or an enum.';
    where.at('ignore_case').key.report('field/misplaced-keyword', message, 'Remove it.');
  }
  if (/decimal|caseless/.test(type) && Buffer.byteLength(field.name) > MAX_PAIRED_NAME_BYTES) {
    const message = `The name of a decimal, or of a field with ignore_case, has at most ${MAX_PAIRED_NAME_BYTES} bytes.`;
    where.key.report('name/invalid', message, 'Shorten it.');
  }
  if (field.writeOnly) checkKeywordsFor('writeOnly', spec, where);
  if (field.filter && LIST_PARAMETERS.includes(field.name)) {
    const message = `Lists take ${field.name} already, so it cannot be a filter too.`;
    where.key.report('name/reserved', message, 'Rename the field, or remove its filter.');
  }
  if (field.readOnly && !isNullable(field) && field.schema.default === undefined) {
    const message = `No request can set ${field.name}, so a new row would have no value for it.`;
    const remedy = 'Give it a default, or make it optional.';
    where.at('readOnly').key.report('field/invalid-schema', message, remedy);
  }
}

/** A request replaces an object as a whole, which leaves its readOnly properties unset. */
function checkNestedReadOnly(spec: FieldSpec, where: Reporter): void {
  mapSchema(spec, (part, path) => {
    for (const [name, property] of Object.entries(part.properties ?? {})) {
      if (!property.readOnly || (property.default === undefined && !part.required?.includes(name)))
        continue;
      const message = `A request sets the object around ${name} as a whole, and would leave it with no value.`;
      const remedy = 'Make it a field of its own, or neither require it nor give it a default.';
      where
        .at(...path, 'properties', name, 'readOnly')
        .key.report('field/invalid-schema', message, remedy);
    }
    return part;
  });
}
