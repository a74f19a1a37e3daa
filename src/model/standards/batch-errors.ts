import type { JsonSchema } from '../../json.js';
import { actionOf } from '../operation.js';
import { nullable, refName } from '../schema/build.js';
import { mapSchema } from '../schema/walk.js';
import type { Service } from '../service.js';

/** The service's schemas, with `error` as the error of each item in the result of a batch. */
export function withBatchErrors(service: Service, error: JsonSchema): Service['schemas'] {
  const schemas = { ...service.schemas };
  for (const operation of service.operations.filter((each) => actionOf(each) === 'batch')) {
    const name = refName(operation.responses[0]?.content[0]?.schema.$ref ?? '');
    schemas[name] = mapSchema(schemas[name] as JsonSchema, (part, path) =>
      path.at(-1) === 'error' ? nullable(error) : part,
    );
  }
  return schemas;
}
