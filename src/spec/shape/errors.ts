import type { DefinedError, ValidateFunction } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { MOST_PROBLEMS } from '../reader/limits.js';
import { entryOf } from '../../json.js';
import { fileSchemas } from '../schemas/index.js';
import type { SpecPath } from '../types.js';
import { explain, type Fault } from './explain.js';
import { uniqueItems } from './unique-items.js';

type SchemaName = keyof typeof fileSchemas;

const validators = new Map<SchemaName, ValidateFunction>();

function validatorFor(name: SchemaName): ValidateFunction {
  let validate = validators.get(name);
  if (!validate) {
    // Each runs about once in a process, so it is tuned for compiling. A test checks the schemas.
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

/** At most one fault for each value. */
export function faultsOf(name: SchemaName, data: unknown): Fault[] {
  const validate = validatorFor(name);
  if (validate(data)) return [];
  const errors = (validate.errors as DefinedError[]).filter(({ keyword }) => keyword !== 'if');
  const faults = new Map<string, Fault>();
  for (const error of errors) {
    if (faults.size === MOST_PROBLEMS) return [...faults.values()];
    const fault = explain(error, pathOf(data, error.instancePath));
    const id = JSON.stringify(fault.path);
    if (!faults.has(id) || fault.code === 'spec/wrong-type') faults.set(id, fault);
  }
  // A misspelt key is one mistake, though the key that was meant is then missing too.
  for (const { code, path, meant } of faults.values()) {
    const id = JSON.stringify([...path.slice(0, -1), meant]);
    if (code === 'spec/unknown-key' && faults.get(id)?.code === 'spec/missing-key') {
      faults.delete(id);
    }
  }
  return [...faults.values()];
}

function pathOf(data: unknown, pointer: string): SpecPath {
  let value = data;
  return pointer
    .split('/')
    .slice(1)
    .map((step) => {
      const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
      const isIndex = Array.isArray(value);
      value = entryOf(value, key);
      return isIndex ? Number(key) : key;
    });
}
