import { Ajv2020 } from 'ajv/dist/2020.js';
import { isRecord } from '../../json.js';

let checker: Ajv2020 | undefined;

/** Why a schema that an organisation wrote cannot be used, if it cannot. */
export function schemaProblem(schema: unknown): string | undefined {
  if (!isRecord(schema)) return 'it must be an object';
  // It becomes part of another document, in which a reference would mean something else.
  const reference = /"(\$(?:id|ref|anchor|dynamicRef|schema))":\s*"/.exec(JSON.stringify(schema));
  if (reference) return `it cannot have ${reference[1]}`;
  checker ??= new Ajv2020({ strict: false, validateFormats: false });
  if (!checker.validateSchema(schema)) {
    return checker.errorsText(checker.errors?.slice(0, 1), { dataVar: 'schema' });
  }
  try {
    // An instance of its own, because Ajv keeps whatever it compiles.
    const ajv = new Ajv2020({
      strict: false,
      strictSchema: true,
      meta: false,
      validateSchema: false,
      validateFormats: false,
      keywords: [...new Set(JSON.stringify(schema).match(/(?<=")x-[\w-]+(?=":)/g))],
    });
    const validate = ajv.compile(schema);
    if (schema.default === undefined || validate(schema.default)) return undefined;
    return ajv.errorsText(validate.errors, { dataVar: 'its default' });
  } catch (error) {
    return (error as Error).message.replace('strict mode: ', '');
  }
}
