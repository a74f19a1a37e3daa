import type { FuncKeywordDefinition, SchemaValidateFunction } from 'ajv';
import { withSortedKeys } from '../../json.js';

const validate: SchemaValidateFunction = (wanted: boolean, items: unknown[]): boolean => {
  const seen = new Map<string, number>();
  for (const [i, item] of (wanted ? items : []).entries()) {
    const key = JSON.stringify(item, withSortedKeys);
    const j = seen.get(key);
    if (j !== undefined) {
      validate.errors = [{ keyword: 'uniqueItems', params: { i, j } }];
      return false;
    }
    seen.set(key, i);
  }
  return true;
};

/** Replaces Ajv's keyword, which compares each pair of items and takes minutes for a long enum. */
export const uniqueItems: FuncKeywordDefinition = {
  keyword: 'uniqueItems',
  type: 'array',
  validate,
};
