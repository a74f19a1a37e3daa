import type { DefinedError, ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { entryOf, parsePointer } from '../../json.js';
import { MAX_PROBLEMS } from '../reader/limits.js';
import { fileSchemas } from '../schemas/index.js';
import type { SpecDocument, SpecPath } from '../types.js';
import { explain, type Violation } from './explain.js';
import { uniqueItems } from './unique-items.js';

type SchemaName = keyof typeof fileSchemas;

const validators = new Map<SchemaName, ValidateFunction>();

function validatorFor(name: SchemaName): ValidateFunction {
  let validate = validators.get(name);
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
    validators.set(name, (validate = ajv.compile(fileSchemas[name])));
  }
  return validate;
}

/** At most one violation for each value. */
export function violationsOf(name: SchemaName, data: unknown): Violation[] {
  const validate = validatorFor(name);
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
