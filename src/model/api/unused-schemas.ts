import type { Operation } from '../operation.js';
import { refName } from '../schema/build.js';
import { everySchemaIn } from '../schema/walk.js';
import type { ApiModel } from './context.js';

/** The schemas of api.yaml that no operation uses. They would show the shape of its tables. */
export function unusedSchemas(
  schemas: ApiModel['schemas'],
  operations: readonly Operation[],
  document: ApiModel,
): string[] {
  const used = new Set(Object.keys(document.schemas));
  const pending = operations
    .filter((operation) => !document.operations.includes(operation))
    .flatMap(({ body, responses, variants = [] }) => [
      ...(body?.content ?? []),
      ...responses.flatMap(({ content }) => content),
      ...variants,
    ])
    .map(({ schema }) => schema);
  for (const schema of pending) {
    for (const { $ref } of everySchemaIn(schema)) {
      if ($ref === undefined || used.has(refName($ref))) continue;
      used.add(refName($ref));
      pending.push(schemas[refName($ref)] ?? {});
    }
  }
  return Object.keys(schemas).filter((name) => !used.has(name));
}
