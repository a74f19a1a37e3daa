import { schemas } from '../http/contract.js';
import { isObject } from '../http/response.js';
import type { Schema } from './schemas.js';

type Part = Schema | boolean | undefined;

/** `value` without the properties, at any depth, that one of `parts` marks as write-only. */
export function readable(value: unknown, parts: Part[]): unknown {
  const branches = parts.flatMap(branchesOf);
  if (Array.isArray(value)) {
    const items = branches.flatMap(({ items, prefixItems = [] }) => [items, ...prefixItems]);
    return value.map((item) => readable(item, items));
  }
  if (!isObject(value)) return value;
  const entries = Object.entries(value).flatMap(([name, member]) => {
    const own = branches.flatMap(({ properties = {}, patternProperties = {}, ...rest }) =>
      Object.hasOwn(properties, name)
        ? properties[name]
        : [rest.additionalProperties, ...Object.values(patternProperties)],
    );
    const isWriteOnly = own.some((part) => schemas.flat(part ?? true).writeOnly);
    return isWriteOnly ? [] : [[name, readable(member, own)]];
  });
  return Object.fromEntries(entries);
}

function branchesOf(part: Part): Schema[] {
  if (part === undefined) return [];
  const schema = schemas.flat(part);
  const { anyOf = [], oneOf = [], then, else: otherwise } = schema;
  return [schema, ...[...anyOf, ...oneOf, then, otherwise].flatMap(branchesOf)];
}
