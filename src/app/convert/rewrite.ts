import type { ts } from 'ts-morph';
import { Source, type Edit } from '../../inject/source.js';

export function rewrite(text: string, plan: (source: Source) => Edit[]): string {
  return Source.with('module.ts', text, (source) =>
    source.preview(plan(source).sort((a, b) => a.start - b.start)),
  );
}

/** Whether the import is of a file that is converted too, and not of a package. */
export function isLocal({ moduleSpecifier }: ts.ImportDeclaration): boolean {
  return (moduleSpecifier as ts.StringLiteral).text.startsWith('.');
}
