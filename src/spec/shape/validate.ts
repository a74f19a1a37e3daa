import type { DefinedError, ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { LRUCache } from 'lru-cache';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { entryOf, parsePointer } from '../../json.js';
import { withOwn } from '../../standards/registry.js';
import type { Standard } from '../../standards/standard.js';
import { MAX_PROBLEMS } from '../reader/limits.js';
import { fileSchemas } from '../schemas/index.js';
import { transformationsSchemaFor } from '../schemas/transformations.js';
import type { SpecDocument, SpecPath } from '../types.js';
import { explain, type Violation } from './explain.js';
import { uniqueItems } from './unique-items.js';

type SchemaName = keyof typeof fileSchemas;

/** Many services share a few sets of own standards. */
const validators = new LRUCache<string, ValidateFunction>({ max: 16 });

function validatorFor(name: SchemaName, own: readonly Standard[]): ValidateFunction {
  const key = JSON.stringify([name, own.map(({ id, config, fixed }) => [id, config, fixed])]);
  let validate = validators.get(key);
  if (!validate) {
    // Each runs about once per process, so favour compile speed. A test checks the schemas.
    const ajv = new Ajv2020({
      allErrors: true,
      verbose: true,
      strict: false,
      meta: false,
      validateSchema: false,
      validateFormats: false,
      inlineRefs: false,
      ownProperties: true,
      code: { optimize: false },
    });
    ajv.removeKeyword('uniqueItems').addKeyword(uniqueItems);
    const schema = own.length > 0 ? transformationsSchemaFor(withOwn(own)) : fileSchemas[name];
    validators.set(key, (validate = ajv.compile(schema)));
  }
  return validate;
}

/** At most one violation for each value. `own` are the standards that a transformations.yaml lists. */
export function violationsOf(
  name: SchemaName,
  data: unknown,
  own: readonly Standard[] = [],
): Violation[] {
  const validate = validatorFor(name, own);
  if (validate(data)) return [];
  const errors = (validate.errors as DefinedError[]).filter(({ keyword }) => keyword !== 'if');
  const violations = new Map<string, Violation>();
  for (const error of errors) {
    if (violations.size === MAX_PROBLEMS) return [...violations.values()];
    const violation = explain(error, pathOf(data, error.instancePath));
    const id = JSON.stringify(violation.path);
    if (!violations.has(id) || violation.code === 'spec/wrong-type') violations.set(id, violation);
  }
  // A misspelt key is one mistake, so do not also report the intended key as missing.
  for (const { code, path, meant } of violations.values()) {
    const id = JSON.stringify([...path.slice(0, -1), meant]);
    if (code === 'spec/unknown-key' && violations.get(id)?.code === 'spec/missing-key') {
      violations.delete(id);
    }
  }
  return [...violations.values()];
}

export function toDiagnostics(
  violations: Violation[],
  document: SpecDocument<unknown>,
): Diagnostic[] {
  return violations.map(({ code, path, part, message, remedy }) =>
    diagnostic(code, document.locate(path, part), message, remedy),
  );
}

function pathOf(data: unknown, pointer: string): SpecPath {
  let value = data;
  return parsePointer(pointer).map((key) => {
    const isIndex = Array.isArray(value);
    value = entryOf(value, key);
    return isIndex ? Number(key) : key;
  });
}
