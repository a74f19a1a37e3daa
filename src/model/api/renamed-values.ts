import type { Json, JsonSchema } from '../../json.js';
import type { FieldSpec } from '../../spec/types.js';
import { quoted, type Reporter } from '../reporter.js';

/** The enum must have each new value and no old one, so the keyword can stay in the spec. */
export function checkRenamedValues(spec: FieldSpec, where: Reporter): void {
  const at = where.at('renamed_values');
  if (!spec.renamed_values) return;
  const values = enumOf(spec) ?? enumOf(spec.items);
  if (!values) {
    const message =
      'renamed_values has no meaning on a field that is not an enum or a list of one.';
    const remedy = 'Remove it, and change the values with `stdgen migration NAME`.';
    at.key.report('field/misplaced-keyword', message, remedy);
    return;
  }
  for (const [from, to] of Object.entries(spec.renamed_values)) {
    if (values.some((value) => String(value) === from)) {
      const message = `${quoted(from)} is renamed, but the enum still has it.`;
      at.at(from).key.report('field/invalid-schema', message, 'Remove it from one of the two.');
    }
    if (!values.includes(to)) {
      const message = `The enum has no value ${JSON.stringify(to)}.`;
      const remedy = `Name one of ${values.map((value) => JSON.stringify(value)).join(', ')}.`;
      at.at(from).report('field/invalid-schema', message, remedy);
    }
  }
}

function enumOf(schema: JsonSchema | boolean | undefined): Json[] | undefined {
  return typeof schema === 'object' ? schema.enum : undefined;
}
