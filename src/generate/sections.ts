import type { JsonSchema } from '../json.js';
import type { Parameter } from '../model/operation.js';
import { objectOf } from '../model/schema/build.js';

const SECTIONS = { path: 'params', query: 'query', header: 'headers', cookie: 'cookies' };

/** Parameters by the member of an input that holds them, leaving out members that hold none. */
export function sectionsOf(parameters: readonly Parameter[]): [name: string, Parameter[]][] {
  return Object.entries(SECTIONS).flatMap(([where, name]) => {
    const here = parameters.filter((parameter) => parameter.in === where);
    return here.length > 0 ? [[name, here] as [string, Parameter[]]] : [];
  });
}

export function sectionSchema(
  parameters: readonly Parameter[],
  isRequired: (parameter: Parameter) => boolean,
): JsonSchema {
  return objectOf(
    Object.fromEntries(
      parameters.map(({ name, schema, description }) => [name, { description, ...schema }]),
    ),
    parameters.filter(isRequired).map(({ name }) => name),
  );
}
