import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { ImportGraph } from '../inject/import-graph.js';
import type { Folder } from '../workspace/folder.js';
import { isGenerated } from '../workspace/mark.js';
import { compareOwned, type Difference, type Remedies } from '../workspace/ownership.js';
import { fingerprint } from './fingerprint.js';
import type { AppRecord } from './record.js';

export const APP_REMEDIES: Remedies = {
  command: 'stdgen apply-standards --app',
  keepEdit: () => 'Move the change into the specs or your own code.',
  replacesForeign: false,
};

/** Compares the app's generated files with `wanted`, ignoring what a formatter can change. */
export function compareApp(
  root: Folder,
  record: AppRecord | undefined,
  wanted: Files,
): { differences: Difference[]; fingerprints: Map<string, string> } {
  const fingerprints = new Map([...wanted].map(([file, text]) => [file, fingerprint(file, text)]));
  const differences = compareOwned(root, wanted, record?.generated ?? new Map(), fingerprint);
  for (const difference of differences) {
    // The notice shows that stdgen wrote the file, even if the manifest is lost.
    const { found, before = '' } = difference;
    if (found === 'foreign' && isGenerated(before.toString())) difference.found = 'edited';
  }
  return { differences, fingerprints };
}

/** The user's scripts that would stop loading, because they import a file that is to be deleted. */
export function brokenImports(scripts: Files, differences: Difference[]): Diagnostic[] {
  const deleted = new Set(differences.filter(({ after }) => !after).map(({ file }) => file));
  if (deleted.size === 0) return [];
  const graph = new ImportGraph(
    new Map([...scripts, ...[...deleted].map((p) => [p, ''] as const)]),
  );
  return [...scripts.keys()].flatMap((file) => {
    const missed = graph.importsOf(file).find((other) => deleted.has(other));
    if (!missed) return [];
    const message = `This file imports ${missed}, which would be deleted.`;
    const remedy = 'Remove the import first, or go ahead with --force.';
    return diagnostic('app/still-imported', { file, line: 1, column: 1 }, message, remedy);
  });
}
