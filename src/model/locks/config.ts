import { isDeepStrictEqual } from 'node:util';
import { entryOf, isRecord } from '../../json.js';
import type { Clause, TransformationSpec } from '../../spec/types.js';
import { isModulePath } from '../../standards/code-module.js';
import type { Standard } from '../../standards/standard.js';
import type { Deviation } from './types.js';

/**
 * The values that differ, as written: a variable equals only the same variable. A key that the lock
 * leaves out is locked at its default.
 */
export function changedConfig(
  required: Clause,
  config: TransformationSpec['config'],
  standard: Standard,
  original: Clause,
): Deviation[] {
  const { overridable = [] } = original.transformations[0];
  return Object.entries(standard.config).flatMap(([key, schema]) => {
    if (overridable.includes(key)) return [];
    const wanted = entryOf(required.transformations[0].config, key) ?? schema.default;
    const actual = entryOf(config, key) ?? schema.default;
    if (!standard.modules?.[key] || !isModulePath(actual)) return changes(wanted, actual, [key]);
    const isSame = isModulePath(wanted) && required.same_files?.[key] === true;
    // The path is left out, because a version's copy of the file has another.
    return isSame ? [] : [deviation([key], `names another file for config.${key}`)];
  });
}

function changes(wanted: unknown, actual: unknown, path: string[]): Deviation[] {
  if (isRecord(wanted) && isRecord(actual)) {
    const keys = Object.keys({ ...wanted, ...actual });
    return keys.flatMap((key) =>
      changes(entryOf(wanted, key), entryOf(actual, key), [...path, key]),
    );
  }
  if (isDeepStrictEqual(wanted, actual)) return [];
  const key = `config.${path.join('.')}`;
  const what = actual === undefined ? `unsets ${key}` : `sets ${key} to ${JSON.stringify(actual)}`;
  return [deviation(path, what)];
}

function deviation(path: string[], what: string): Deviation {
  return { aspect: JSON.stringify(path), what, path: ['config', ...path] };
}
