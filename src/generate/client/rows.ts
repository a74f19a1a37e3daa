import type { JsonSchema } from '../../json.js';
import type { Operation, Parameter } from '../../model/operation.js';
import { block, typeOf } from '../schema-types.js';
import { inputOf } from './signatures.js';

/** For a resource's list or get, its type from templates/client/src/rows.ts. */
export function readingType(operation: Operation, errors: string): string | undefined {
  const { implementation, parameters, variants = [] } = operation;
  if (implementation.kind !== 'resource') return undefined;
  const { action, resource } = implementation;
  if (action !== 'list' && action !== 'get') return undefined;

  const selectors = variants.flatMap(({ given }) => given);
  const common = parameters.filter(({ name }) => !selectors.includes(name)).map(withSingleValue);
  const include = parameters.find(({ name }) => name === 'include' && selectors.includes(name));
  const members = [
    `input: ${inputOf({ ...operation, parameters: common }).type}`,
    `row: types.${resource.schemas.row}`,
    ...(include
      ? [`include: ${typeOf(include.schema.items)}`, `expanded: types.${resource.schemas.expanded}`]
      : []),
    `errors: ${errors}`,
  ];
  const list = selectors.includes('after') ? 'List' : 'NumberedList';
  return `rows.${action === 'get' ? 'Get' : list}<${block(members, 2)}>`;
}

/** `sort` also takes one name without a list around it. */
function withSingleValue(parameter: Parameter): Parameter {
  const { name, schema } = parameter;
  if (name !== 'sort') return parameter;
  return { ...parameter, schema: { anyOf: [schema.items as JsonSchema, schema] } };
}
