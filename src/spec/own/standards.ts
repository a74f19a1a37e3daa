import { diagnostic, hasErrors, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { entryOf } from '../../json.js';
import { describeStandard, destinationOf } from '../../standards/own/describe.js';
import { readCode } from '../../standards/own/read-code.js';
import { MIDDLEWARE_FILE, STANDARD_FILE } from '../../standards/own/standard-file.js';
import type { StandardFile } from '../../standards/own/standard-file.js';
import type { Standard } from '../../standards/standard.js';
import { readDocument } from '../reader/index.js';
import { toDiagnostics, violationsOf } from '../shape/validate.js';
import type { SpecSource } from '../source.js';
import type { CopiedFiles, SpecDocument } from '../types.js';
import { clashesOf } from './clashes.js';
import { CodeFolder, pathFrom } from './folder.js';
import { missingExports, problemsIn, type Problem } from './standard-checks.js';

export interface OwnStandard {
  standard: Standard;
  /** Its folder in a version's `build/`. */
  folder: string;
  files: CopiedFiles;
}

/** Reads the folders that `standards` lists. Undefined if one has an error. */
export function readOwnStandards(
  source: SpecSource,
  spec: SpecDocument<unknown>,
  diagnostics: Diagnostic[],
): OwnStandard[] | undefined {
  const listed = entryOf(spec.data, 'standards');
  // The shape check reports what is not a list of paths.
  if (!Array.isArray(listed) || listed.some((name) => typeof name !== 'string')) return [];
  const found: Diagnostic[] = [];
  const byFolder = new Map<string, OwnStandard | undefined>();
  (listed as string[]).forEach((name, index) => {
    const location = spec.locate(['standards', index]);
    const folder = pathFrom(source, name, location, found);
    if (folder === undefined || byFolder.has(source.target(folder))) return;
    const own = readStandard(source, new CodeFolder(source, folder, location, found), found);
    byFolder.set(source.target(folder), own);
  });
  const all = [...byFolder.values()].flatMap((own) => own ?? []);
  if (!hasErrors(found)) found.push(...clashesOf(all.map(({ standard }) => standard)));
  diagnostics.push(...found);
  return hasErrors(found) ? undefined : all;
}

function readStandard(
  source: SpecSource,
  folder: CodeFolder,
  diagnostics: Diagnostic[],
): OwnStandard | undefined {
  const path = folder.find(STANDARD_FILE);
  const read = path === undefined ? undefined : readDocument(source, path);
  diagnostics.push(...(read?.diagnostics ?? []));
  const document = read?.document;
  if (!document) return undefined;
  const violations = violationsOf('standard', document.data);
  diagnostics.push(...toDiagnostics(violations, document));
  if (violations.length > 0) return undefined;

  const file = document.data as StandardFile;
  const report = (problems: Iterable<Problem>): void => {
    for (const [at, ...text] of problems) {
      diagnostics.push(diagnostic('standard/invalid', document.locate(at), ...text));
    }
  };
  report(problemsIn(file));
  const code = readCode(
    {
      entry: MIDDLEWARE_FILE,
      destination: destinationOf(file.id),
      packages: Object.keys(file.packages ?? {}),
      open: folder.open,
    },
    diagnostics,
  );
  if (!code) return undefined;
  report(missingExports(file, code.exports));
  return {
    standard: { ...describeStandard(file, () => code), locate: document.locate },
    folder: `standards/${file.id}`,
    files: new Map([[STANDARD_FILE, document.root.source], ...code.sources]),
  };
}
