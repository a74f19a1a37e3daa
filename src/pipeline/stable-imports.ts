import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import type { Files } from '../files.js';
import { isScript } from '../inject/target.js';

/** Below the service's `src/`. docs/custom-code.md lists their exports. */
export const STABLE_MODULES = [
  'domain/index.js',
  'domain/errors.js',
  'domain/types.js',
  'domain/resources.js',
  'api/http/env-for.js',
  'api/http/raw-body.js',
  'storage/tables.js',
  'storage/migration.js',
  'storage/migrations/<name>.js',
];

const REGION = /<<< STANDARDIZATION:IMPORTS:BEGIN >>>[^]*?<<< STANDARDIZATION:IMPORTS:END >>>/g;

/** `own` are the user's files, and `generated` the others, both relative to the npm project. */
export function privateImports(own: Files, generated: Files): Diagnostic[] {
  return [...own].flatMap(([file, text]) => {
    if (!file.startsWith('src/custom/') || !isScript(file)) return [];
    const unmarked = text.replace(REGION, (region) => region.replace(/./g, ' '));
    return ts.preProcessFile(unmarked, true, true).importedFiles.flatMap(({ fileName, pos }) => {
      const target = posix.join(file, '..', fileName);
      const isGenerated = fileName.startsWith('.') && generated.has(target.replace(/\.js$/, '.ts'));
      const module = posix.relative('src', target);
      const general = module.replace(/(?<=^storage\/migrations\/)\d.*/, '<name>.js');
      if (!isGenerated || !target.startsWith('src/') || STABLE_MODULES.includes(general)) return [];
      return diagnostic(
        'source/private-import',
        new SourceText(file, text).locate(pos),
        `${module} is private to the generated service, and may change in any release.`,
        "Import from domain/index.js, or from another module in the table of stdgen's docs/custom-code.md.",
      );
    });
  });
}
