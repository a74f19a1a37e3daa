import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Change } from './change.js';
import { Folder, removeIfEmpty, stepsTo } from './folder.js';
import { STATE_DIR } from './lock.js';

/*
 * A write is first staged in full, with a copy of every file that it replaces. Then a journal is
 * created, the files are renamed into place, and the journal is deleted. If a journal is left
 * behind, `undo` restores the copies.
 */
const WRITE_DIR = `${STATE_DIR}/write`;
const JOURNAL = `${WRITE_DIR}/journal.json`;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

interface JournalEntry {
  /** Relative to the project folder. */
  file: string;
  /** The hash of the new content; absent for a deletion. */
  written?: string;
}

/** Makes all of the changes or none. They are staged in `root`, whose lock the caller holds. */
export function commit(root: Folder, changes: readonly Change[]): void {
  if (changes.length === 0) return;
  root.assertWritable([...changes.map((change) => change.path), root.label(JOURNAL)]);
  const project = new Folder(root.projectDir);
  const stage = root.child(WRITE_DIR);
  const ignoreSignal = (): void => undefined;
  try {
    fs.mkdirSync(stage.absolute(), { recursive: true });
    fs.writeFileSync(stage.absolute('.gitignore'), '*\n');
    for (const change of changes) stageChange(project, stage, change);
    const journal = changes.map((change) => ({ file: change.path, written: digest(change.after) }));
    fs.writeFileSync(stage.absolute('journal.tmp'), JSON.stringify({ journal }));
    for (const signal of SIGNALS) process.on(signal, ignoreSignal);
    fs.renameSync(stage.absolute('journal.tmp'), root.absolute(JOURNAL));
    moveIntoPlace(project, stage, journal);
    fs.rmSync(root.absolute(JOURNAL));
  } finally {
    undo(root);
    for (const signal of SIGNALS) process.off(signal, ignoreSignal);
  }
}

export function wasInterrupted(root: Folder): boolean {
  return root.has(JOURNAL);
}

/** Rolls back a write that did not finish, if there is one, and clears the staging folder. */
export function undo(root: Folder): void {
  const stored = JSON.parse(root.read(JOURNAL)?.toString() ?? '[]') as
    { journal: JournalEntry[] } | JournalEntry[];
  // Before stdgen 0.3, the journal was a bare list of paths relative to `root`.
  const [folder, journal] = Array.isArray(stored)
    ? [root, stored]
    : [new Folder(root.projectDir), stored.journal];
  root.assertWritable([...journal.map(({ file }) => folder.label(file)), root.label(JOURNAL)]);
  const stage = root.child(WRITE_DIR);
  for (const { file, written } of journal) {
    // If it differs, it was never replaced, or the user has edited it since.
    if (digest(folder.read(file)) !== written) continue;
    if (stage.has(`old/${file}`)) {
      fs.mkdirSync(path.dirname(folder.absolute(file)), { recursive: true });
      fs.renameSync(stage.absolute(`old/${file}`), folder.absolute(file));
    } else remove(folder, file);
  }
  fs.rmSync(root.absolute(JOURNAL), { force: true });
  fs.rmSync(stage.absolute(), { recursive: true, force: true });
}

function stageChange(project: Folder, stage: Folder, change: Change): void {
  const { path: file, before, after } = change;
  if (digest(project.read(file)) !== digest(before)) {
    const message = 'The file changed while the command ran. Nothing was written.';
    const problem = diagnostic('workspace/io', project.start(file), message, 'Run it again.');
    throw new StdgenError([problem], 1);
  }
  const stats = before && fs.statSync(project.absolute(file));
  const write = (name: string, content: Buffer): string => {
    const target = stage.absolute(`${name}/${file}`);
    const mode = stats?.mode ?? change.mode;
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, content, { mode });
    if (mode !== undefined) fs.chmodSync(target, mode);
    return target;
  };
  if (stats) fs.utimesSync(write('old', before), stats.atime, stats.mtime);
  if (after) write('new', after);
}

function moveIntoPlace(project: Folder, stage: Folder, journal: JournalEntry[]): void {
  // Deletions come first: on a case-insensitive disk, a deleted name may also be a new one.
  for (const { file, written } of journal) if (!written) remove(project, file);
  // A new folder is renamed as a whole, so a new version appears in one step.
  const moves = journal
    .filter(({ written }) => written)
    .map(({ file }) => stepsTo(file).find((step) => !project.has(step)) ?? file);
  for (const move of new Set(moves)) {
    fs.renameSync(stage.absolute(`new/${move}`), project.absolute(move));
  }
}

/** Also removes the folders that this leaves empty. */
export function remove(root: Folder, file: string): void {
  fs.rmSync(root.absolute(file), { force: true });
  const folders = stepsTo(file).slice(0, -1).reverse();
  folders.every((folder) => removeIfEmpty(root.absolute(folder)));
}

function digest(content: Buffer | undefined): string | undefined {
  return content && hash('sha256', content);
}
