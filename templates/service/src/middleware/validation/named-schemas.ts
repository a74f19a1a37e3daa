import type { SchemaValidateFunction } from 'ajv';
import type { Ajv2020 } from 'ajv/dist/2020.js';
import type { Schemas } from '../../engine/schema/schema.js';
import { MAX_ERRORS } from './limits.js';

/**
 * Registers the API's schemas. A recursive one validates each object only once. Otherwise every
 * branch of a union would validate it again, doubling the work at each level of a body.
 */
export function addNamedSchemas(ajv: Ajv2020, schemas: Schemas): void {
  // Only pass or fail is cached, since the errors of every object would be larger than the body.
  const results = new Map<string, WeakMap<object, boolean>>();
  const once: SchemaValidateFunction = (name: string, value: unknown, _parent, context) => {
    const isObject = typeof value === 'object' && value !== null;
    const known = isObject ? results.get(name)?.get(value) : undefined;
    if (known !== undefined) {
      once.errors = known ? [] : [{ keyword: 'once', params: {} }];
      return known;
    }
    const validate = ajv.getSchema(name);
    const isValid = validate?.(value, context) === true;
    if (isObject) results.get(name)?.set(value, isValid);
    once.errors = validate?.errors?.slice(0, MAX_ERRORS);
    return isValid;
  };
  ajv.addKeyword({ keyword: 'once', validate: once, errors: true });

  for (const [name, schema] of Object.entries(schemas)) {
    if (schema.recursive) {
      results.set(`${name}.own`, new WeakMap());
      ajv.addSchema(schema, `${name}.own`).addSchema({ once: `${name}.own` }, name);
    } else ajv.addSchema(schema, name);
  }
}
