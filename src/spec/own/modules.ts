import path from 'node:path';
import { diagnostic, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import type { Json } from '../../json.js';
import { CodeModule, type ModuleShape } from '../../standards/code-module.js';
import { readCode, type Code } from '../../standards/own/read-code.js';
import type { SpecSource } from '../source.js';
import type { CopiedFiles } from '../types.js';
import { CodeFolder, pathFrom } from './folder.js';
import { schemaProblem } from './json-schema.js';

export interface ConfigModule {
  module: CodeModule;
  /** The name of the entry among `files`. */
  entry: string;
  files: CopiedFiles;
}

/** Reads the `.ts` file that a config value names. Undefined after an error. */
export function readModule(
  source: SpecSource,
  { name, location, shape }: { name: string; location: Location; shape: ModuleShape },
  diagnostics: Diagnostic[],
): ConfigModule | undefined {
  const file = pathFrom(source, name, location, diagnostics);
  if (file === undefined) return undefined;
  const { dir, base: entry } = path.posix.parse(file);
  const { open } = new CodeFolder(source, dir || '.', location, diagnostics);
  const destination = `middleware/${shape.file}`;
  const code = readCode({ entry, destination, packages: [], open }, diagnostics);
  const schemas = code && schemasOf(code, shape, diagnostics);
  if (!code || !schemas) return undefined;
  const module = new CodeModule(`${destination}.ts`, code.files, schemas, code.esmOnly);
  return { module, entry, files: code.sources };
}

function schemasOf(
  { entry: { source, syntax } }: Code,
  shape: ModuleShape,
  diagnostics: Diagnostic[],
): Record<string, Json> | undefined {
  const reject = (start: number, message: string, remedy: string): undefined => {
    diagnostics.push(diagnostic('standard/invalid', source.locate(start), message, remedy));
  };
  const schemas: Record<string, Json> = {};
  if (!syntax.exports.includes('default')) {
    return reject(0, 'The file has no default export.', 'Write "export default function".');
  }
  for (const name of shape.schemas) {
    if (!syntax.exports.includes(name)) {
      return reject(0, `The file does not export ${name}.`, `Add: export const ${name} = { … };`);
    }
    const found = syntax.constant(name);
    if (!('value' in found)) {
      const message = `${name} must be written as plain data, because this file is never run.`;
      return reject(found.start, message, 'Use no names, calls or spreads in it.');
    }
    const problem = schemaProblem(found.value);
    if (problem) return reject(found.start, `${name} is no valid schema: ${problem}.`, 'Fix it.');
    schemas[name] = found.value;
  }
  return schemas;
}
