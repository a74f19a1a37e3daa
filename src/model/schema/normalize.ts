import type { JsonSchema } from '../../json.js';
import { FIELD_KEYWORDS } from '../../spec/field-keywords.js';
import type { FieldSpec } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import { nullable, typesOf } from './build.js';
import { checkKeywords, misfit, nearlyFits } from './check.js';
import { withScale } from './decimal.js';
import { mapSchema } from './walk.js';

const OPENERS = ['additionalProperties', 'patternProperties', 'unevaluatedProperties'];
const COMBINERS = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependentSchemas'];

/** Turns a field of a spec into plain JSON Schema for a value that is present. */
export function plainSchema(field: FieldSpec, where: Reporter): JsonSchema {
  let isValid = true;
  return mapSchema(field, (part, path) => {
    const at = where.at(...path);
    const rest = withScale(withoutOwnKeywords(part), part.scale, at);
    if (path.length > 0 && path.at(-2) !== 'properties') rejectDirectionFlags(part, at);
    isValid = checkKeywords(rest, at) && isValid;

    // Do not close a branch of a combination: it would reject the other branches' properties.
    const isBranch =
      COMBINERS.includes(String(path.at(-2))) || COMBINERS.includes(String(path.at(-1)));
    const schema = tightened(rest, isBranch && path.at(-2) !== 'properties');
    const whole = part.optional ? nullable(schema) : schema;
    const reason = isValid && schema.default !== undefined && misfit(schema.default, whole);
    if (reason) {
      at.at('default').report(
        nearlyFits(schema.default, whole) ? 'field/inexact-default' : 'field/invalid-default',
        `The default does not fit the field: ${reason}.`,
        'Change the default, or the schema.',
      );
    }
    return path.length > 0 ? whole : schema;
  });
}

function withoutOwnKeywords(schema: JsonSchema): JsonSchema {
  const isKept = (name: string): boolean =>
    !FIELD_KEYWORDS.has(name) || FIELD_KEYWORDS.get(name)?.isJsonSchema === true;
  return Object.fromEntries(Object.entries(schema).filter(([name]) => isKept(name)));
}

/** Only a named value can be left out of a request or a response. */
function rejectDirectionFlags(schema: JsonSchema, where: Reporter): void {
  for (const keyword of ['readOnly', 'writeOnly'].filter((each) => schema[each])) {
    const message = `${keyword} applies only to a whole field or property.`;
    const remedy = 'Move it up to the field or property that this is part of.';
    where.at(keyword).key.report('field/misplaced-keyword', message, remedy);
  }
}

function tightened(loose: JsonSchema, isBranch: boolean): JsonSchema {
  const schema = { ...loose };
  if (schema.properties) {
    schema.type ??= 'object';
    // Undeclared keys would be stored and then never sent back.
    const isOpen = isBranch || [...OPENERS, ...COMBINERS].some((keyword) => keyword in schema);
    if (!isOpen) schema.additionalProperties = false;
  }
  if (typesOf(schema).includes('integer') && !schema.enum && schema.const === undefined) {
    // JSON parsing rounds whole numbers beyond these.
    schema.minimum = Math.max(schema.minimum ?? -Infinity, Number.MIN_SAFE_INTEGER);
    schema.maximum = Math.min(schema.maximum ?? Infinity, Number.MAX_SAFE_INTEGER);
  }
  return schema;
}
