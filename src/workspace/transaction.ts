import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Change } from './change.js';
import { removeIfEmpty, stepsTo, type Folder } from './folder.js';
import { STATE_DIR } from './lock.js';

/*
 * A write is staged in full, with a copy of all that it replaces. Then the journal appears, files
 * are renamed into place, and the journal goes. While there is a journal, `undo` restores the copies.
 */
const WRITE_DIR = `${STATE_DIR}/write`;
const JOURNAL = `${WRITE_DIR}/journal.json`;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

interface JournalEntry {
  file: string;
  /** The hash of what is written; absent for a deletion. */
  written?: string;
}

/** Makes all of the changes or none. They lie below `root`, whose lock the caller holds. */
export function commit(root: Folder, changes: readonly Change[]): void {
  if (changes.length === 0) return;
  const prefix = root.label('');
  const byFile = new Map(changes.map((change) => [change.path.slice(prefix.length), change]));
  root.assertWritable([...byFile.keys(), JOURNAL]);
  const stage = root.child(WRITE_DIR);
  const finishFirst = (): void => undefined;
  try {
    fs.mkdirSync(stage.absolute(), { recursive: true });
    fs.writeFileSync(stage.absolute('.gitignore'), '*\n');
    for (const [file, change] of byFile) stageChange(root, stage, file, change);
    const journal = [...byFile].map(([file, { after }]) => ({ file, written: digest(after) }));
    fs.writeFileSync(stage.absolute('journal.tmp'), JSON.stringify(journal));
    for (const signal of SIGNALS) process.on(signal, finishFirst);
    fs.renameSync(stage.absolute('journal.tmp'), root.absolute(JOURNAL));
    moveIntoPlace(root, stage, journal);
    fs.rmSync(root.absolute(JOURNAL));
  } finally {
    undo(root);
    for (const signal of SIGNALS) process.off(signal, finishFirst);
  }
}

export function wasInterrupted(root: Folder): boolean {
  return root.has(JOURNAL);
}

/** Takes back a write that did not finish, if there is one, and clears the stage. */
export function undo(root: Folder): void {
  const journal = JSON.parse(root.read(JOURNAL)?.toString() ?? '[]') as JournalEntry[];
  root.assertWritable([...journal.map(({ file }) => file), JOURNAL]);
  const stage = root.child(WRITE_DIR);
  for (const { file, written } of journal) {
    // Anything else was never replaced, or the user has edited it since.
    if (digest(root.read(file)) !== written) continue;
    if (stage.has(`old/${file}`)) {
      fs.mkdirSync(path.dirname(root.absolute(file)), { recursive: true });
      fs.renameSync(stage.absolute(`old/${file}`), root.absolute(file));
    } else remove(root, file);
  }
  fs.rmSync(root.absolute(JOURNAL), { force: true });
  fs.rmSync(stage.absolute(), { recursive: true, force: true });
}

function stageChange(root: Folder, stage: Folder, file: string, change: Change): void {
  const { before, after } = change;
  if (digest(root.read(file)) !== digest(before)) {
    const message = 'The file changed while the command ran. Nothing was written.';
    const problem = diagnostic('workspace/io', root.start(file), message, 'Run it again.');
    throw new StdgenError([problem], 1);
  }
  const stats = before && fs.statSync(root.absolute(file));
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

function moveIntoPlace(root: Folder, stage: Folder, journal: JournalEntry[]): void {
  // Deletions go first: where letter case is ignored, a deleted name may also be a new one.
  for (const { file, written } of journal) if (!written) remove(root, file);
  // A new folder moves whole, so a new version appears in one step.
  const moves = journal
    .filter(({ written }) => written)
    .map(({ file }) => stepsTo(file).find((step) => !root.has(step)) ?? file);
  for (const move of new Set(moves)) {
    fs.renameSync(stage.absolute(`new/${move}`), root.absolute(move));
  }
}

function remove(root: Folder, file: string): void {
  fs.rmSync(root.absolute(file), { force: true });
  const folders = stepsTo(file).slice(0, -1).reverse();
  folders.every((folder) => removeIfEmpty(root.absolute(folder)));
}

function digest(content: Buffer | undefined): string | undefined {
  return content && hash('sha256', content);
}
