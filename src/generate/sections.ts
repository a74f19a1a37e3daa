import type { JsonSchema } from '../json.js';
import type { Parameter } from '../model/operation.js';
import { objectOf } from '../model/schema/build.js';

const SECTIONS = { path: 'params', query: 'query', header: 'headers', cookie: 'cookies' };

/** Groups parameters by input section, such as `query`. Empty sections are left out. */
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
  const properties = Object.fromEntries(
    parameters.map(({ name, schema, description }) => [name, { description, ...schema }]),
  );
  const required = parameters.filter(isRequired).map(({ name }) => name);
  return objectOf(properties, required);
}
