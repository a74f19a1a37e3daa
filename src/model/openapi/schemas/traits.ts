import type { JsonSchema } from '../../../json.js';
import { refName } from '../../schema/build.js';
import { everySchemaIn } from '../../schema/walk.js';

/** The names of the schemas in which some part passes `test`, at any depth and through references. */
export function schemasWith(
  schemas: ReadonlyMap<string, JsonSchema>,
  test: (part: JsonSchema) => unknown,
): Set<string> {
  const found = new Set<string>();
  const users = new Map<string, Set<string>>();
  for (const [name, schema] of schemas) {
    for (const part of everySchemaIn(schema)) {
      if (test(part)) found.add(name);
      if (part.$ref === undefined) continue;
      const target = refName(part.$ref);
      users.set(target, (users.get(target) ?? new Set<string>()).add(name));
    }
  }
  for (const name of found) for (const user of users.get(name) ?? []) found.add(user);
  return found;
}

/** Whether a part of a multipart body with this schema is a file, in 3.0 or 3.1 notation. */
export function isFile({ type, format, contentMediaType, contentEncoding }: JsonSchema): boolean {
  if (format === 'binary') return true;
  if (typeof contentMediaType !== 'string' || contentEncoding !== undefined) return false;
  return type === undefined || (type === 'string' && !/^text\/plain|json$/.test(contentMediaType));
}
