import path from 'node:path';
import { distance } from 'fastest-levenshtein';
import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import type { SpecSource } from './source.js';

const FILE_NAMES = {
  transformations: ['transformations.yaml', 'transformations.yml'],
  effects: ['effects.yaml', 'effects.yml'],
  api: ['api.yaml', 'api.yml'],
  openapi: ['openapi.yaml', 'openapi.yml', 'openapi.json'],
};

export type SpecKind = keyof typeof FILE_NAMES;
export type SpecFiles = Partial<Record<SpecKind, string>>;

export function fileNamesOf(kind: SpecKind): string[] {
  return FILE_NAMES[kind];
}

export function findSpecFiles(source: SpecSource): { files: SpecFiles; diagnostics: Diagnostic[] } {
  const names = source.names();
  const pathOf = (name: string): string => path.posix.join(source.folder, name);
  const start = (file: string): Location => ({ file, line: 1, column: 1 });
  const files: SpecFiles = {};
  const diagnostics: Diagnostic[] = [];
  const ambiguous = (first: string, second: string): void => {
    const message = `${first} and ${second} provide the same spec.`;
    diagnostics.push(diagnostic('spec/ambiguous-file', start(second), message, 'Remove one.'));
  };

  for (const kind of Object.keys(FILE_NAMES) as SpecKind[]) {
    const [first, second] = FILE_NAMES[kind].filter((name) => names.includes(name)).map(pathOf);
    files[kind] = first;
    if (first && second) ambiguous(first, second);
    const misnamed = first ? undefined : names.find((name) => resembles(name, kind));
    if (misnamed) {
      const remedy = `Rename it to ${kind}.yaml if it is that spec.`;
      const location = start(pathOf(misnamed));
      diagnostics.push(diagnostic('spec/unused-file', location, 'The file is not read.', remedy));
    }
  }
  if (!files.transformations) {
    const file = pathOf('transformations.yaml');
    const remedy = 'Run "stdgen init" for starter specs, or name the project folder with -C.';
    diagnostics.push(diagnostic('spec/missing-file', start(file), `There is no ${file}.`, remedy));
  }
  return { files, diagnostics };
}

function resembles(name: string, kind: SpecKind): boolean {
  const stem = /^(.*?)\.(ya?ml|json|ya?ml\.txt)$/.exec(name.toLowerCase())?.[1];
  return stem !== undefined && distance(stem, kind) <= Math.ceil(kind.length / 5);
}
