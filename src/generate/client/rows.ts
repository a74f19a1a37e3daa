import type { JsonSchema } from '../../json.js';
import { identifier } from '../../model/names.js';
import { actionOf, type Operation } from '../../model/operation.js';
import { typeOf } from '../schema-types.js';
import { literal } from '../text.js';

/** The operation as `Client` has it: with one field to sort by, and one kind of result. */
export function plainCall(operation: Operation): Operation {
  if (!operation.variants && actionOf(operation) !== 'list') return operation;
  const selectors = selectorsOf(operation);
  const parameters = operation.parameters
    .filter(({ name }) => !selectors.includes(name))
    .map((each) =>
      each.name === 'sort' ? { ...each, schema: each.schema.items as JsonSchema } : each,
    );
  return { ...operation, parameters };
}

/** For a resource's list or get, the type in templates/client/src/rows.ts of its other calls. */
export function readingType(operation: Operation): string | undefined {
  const { id, implementation, parameters } = operation;
  if (implementation.kind !== 'resource') return undefined;
  const { action, resource } = implementation;
  if (action !== 'list' && action !== 'get') return undefined;

  const selectors = selectorsOf(operation);
  const include = parameters.find(({ name }) => name === 'include' && selectors.includes(name));
  const types = [
    `Client[${literal(identifier(id))}]`,
    ...(include ? [typeOf(include.schema.items), `types.${resource.schemas.expanded}`] : []),
  ];
  const list = selectors.includes('after') ? 'List' : 'NumberedList';
  const inline = types.join(', ');
  const args = inline.length <= 50 ? inline : `\n    ${types.join(',\n    ')}\n  `;
  return `rows.${action === 'get' ? 'Get' : list}<${args}>`;
}

function selectorsOf({ variants = [] }: Operation): string[] {
  return variants.flatMap(({ given }) => given);
}
