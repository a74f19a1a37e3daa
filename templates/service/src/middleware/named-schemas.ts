import type { ErrorObject, SchemaValidateFunction } from 'ajv';
import type { Ajv2020 } from 'ajv/dist/2020.js';
import type { Schemas } from '../schema/schema.js';

/**
 * Registers the API's schemas. One that holds itself judges each object once: every branch of a
 * union would otherwise judge it again, doubling the work at each level of a body.
 */
export function addNamedSchemas(ajv: Ajv2020, schemas: Schemas): void {
  const verdicts = new WeakMap<object, Map<string, ErrorObject[]>>();
  const once: SchemaValidateFunction = (name: string, value: unknown, _parent, context) => {
    const isObject = typeof value === 'object' && value !== null;
    const known = (isObject && verdicts.get(value)) || new Map<string, ErrorObject[]>();
    let errors = known.get(name);
    if (!errors) {
      const validate = ajv.getSchema(name);
      errors = validate?.(value, context) ? [] : [...new Set(validate?.errors)];
      if (isObject) verdicts.set(value, known.set(name, errors));
    }
    // Ajv adds to the list that it is given.
    once.errors = [...errors];
    return errors.length === 0;
  };
  ajv.addKeyword({ keyword: 'once', validate: once, errors: true });

  for (const [name, schema] of Object.entries(schemas)) {
    if (schema.recursive)
      ajv.addSchema(schema, `${name}.own`).addSchema({ once: `${name}.own` }, name);
    else ajv.addSchema(schema, name);
  }
}
