import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import type { Folder } from '../workspace/folder.js';
import { fingerprint, reportData } from './fingerprint.js';
import { ImportGraph } from './import-graph.js';
import { isGenerated } from './project.js';
import type { AppRecord } from './record.js';
import { REPORT_FILE } from './walk.js';

export interface Difference {
  path: string;
  /** `moved` is a report in which only line numbers are out of date. */
  found: 'nothing' | 'moved' | 'ours' | 'edited' | 'foreign';
  before?: Buffer;
  /** Absent for a file that is no longer needed. */
  after?: string;
}

/** Where the files of ours on disk say something else than `wanted`. */
export function compareOwned(
  root: Folder,
  record: AppRecord | undefined,
  wanted: Files,
): { differences: Difference[]; fingerprints: Map<string, string> } {
  const fingerprints = new Map([...wanted].map(([path, text]) => [path, fingerprint(path, text)]));
  const differences: Difference[] = [];
  for (const path of new Set([...wanted.keys(), ...(record?.generated.keys() ?? [])])) {
    const before = root.read(path);
    const after = wanted.get(path);
    const differs = (found: Difference['found']): void => {
      differences.push({ path, found, before, after });
    };
    if (!before) {
      if (after !== undefined) differs('nothing');
      continue;
    }
    const text = before.toString();
    const actual = text === after ? fingerprints.get(path) : fingerprint(path, text);
    if (actual === fingerprints.get(path)) {
      if (path === REPORT_FILE && text !== after && reportData(text) !== reportData(after ?? '')) {
        differs('moved');
      }
    } else if (actual === record?.generated.get(path)) differs('ours');
    else differs(record?.generated.has(path) || isGenerated(text) ? 'edited' : 'foreign');
  }
  return { differences, fingerprints };
}

/** What stands against a write. A file of the user's is never overwritten, with or without force. */
export function conflictsIn(root: Folder, differences: Difference[], force = false): Diagnostic[] {
  return differences.flatMap(({ path, found }) => {
    if (found === 'foreign') return [inTheWay(root, path)];
    if (found !== 'edited' || force) return [];
    const remedy = 'Move the change into your own code, or use --force, which first saves a copy.';
    return [diagnostic('workspace/edited', root.start(path), 'This file was edited.', remedy)];
  });
}

export function inTheWay(root: Folder, path: string): Diagnostic {
  const message = 'stdgen has to write this file, and the one that is here is not its own.';
  return diagnostic('workspace/in-the-way', root.start(path), message, 'Move yours away.');
}

/** The user's scripts that would stop loading, because they import a file that is to be deleted. */
export function brokenImports(scripts: Files, differences: Difference[]): Diagnostic[] {
  const deleted = new Set(differences.filter(({ after }) => !after).map(({ path }) => path));
  if (deleted.size === 0) return [];
  const graph = new ImportGraph(
    new Map([...scripts, ...[...deleted].map((p) => [p, ''] as const)]),
  );
  return [...scripts.keys()].flatMap((file) => {
    const missed = graph.importsOf(file).find((other) => deleted.has(other));
    if (!missed) return [];
    const message = `This file imports ${missed}, which would be deleted.`;
    const remedy = 'Take the import out first, or go ahead with --force.';
    return diagnostic('app/still-imported', { file, line: 1, column: 1 }, message, remedy);
  });
}
