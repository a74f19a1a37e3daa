import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import type { Change, Plan } from '../workspace/change.js';
import type { Written } from '../workspace/write.js';
import type { WriteOptions } from './options.js';

export interface FileChange {
  /** Relative to the project folder. */
  path: string;
  kind: 'added' | 'changed' | 'deleted';
}

export interface WriteResult {
  /** What was written or, in a dry run, what would be. */
  changes: FileChange[];
  /** In a dry run: the changes as a unified diff. */
  diff?: string;
  /** The folder with a copy of each file that `force` replaced. */
  backup?: string;
  /** Warnings. Errors are thrown, as a `StdgenError`. */
  diagnostics: Diagnostic[];
}

/** The diff takes quadratic time in the number of changed lines. */
const MAX_EDITS = 5000;

export function resultOf(written: Plan & Written, options: WriteOptions): WriteResult {
  const { dryRun, diffPrefix = '' } = options;
  const changes = written.changes.toSorted((one, other) => (one.path < other.path ? -1 : 1));
  return {
    changes: changes.map(({ path, before, after }) => ({
      path,
      kind: !before ? 'added' : after ? 'changed' : 'deleted',
    })),
    diff: dryRun ? changes.map((change) => diffOf(change, diffPrefix)).join('') : undefined,
    backup: written.backup,
    diagnostics: ordered(written.diagnostics),
  };
}

function diffOf(change: Change, prefix: string): string {
  const { before, after, copiedFrom, moved } = change;
  const path = posix.join(prefix, change.path);
  // It may be the user's `.env`, and the diff may end up in a log.
  if (copiedFrom) return `Copied unchanged: ${posix.join(prefix, copiedFrom)} to ${path}\n`;
  if (moved) return `Moved away: ${path}\n`;
  const [from, to] = [before ? `a/${path}` : '/dev/null', after ? `b/${path}` : '/dev/null'];
  const [old = '', fresh = ''] = [before, after].map((bytes) => {
    return bytes?.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  });
  if (!before || !after) return wholeDiff(from, to, old, fresh);
  const options = { context: 3, maxEditLength: MAX_EDITS, headerOptions: FILE_HEADERS_ONLY };
  const patch = createTwoFilesPatch(from, to, old, fresh, undefined, undefined, options);
  return patch ?? wholeDiff(from, to, old, fresh);
}

/** A diff that removes every old line and adds every new one. */
function wholeDiff(from: string, to: string, old: string, fresh: string): string {
  const [removed, added] = [side('-', old), side('+', fresh)];
  return `--- ${from}\n+++ ${to}\n@@ ${removed.range} ${added.range} @@\n${removed.body}${added.body}`;
}

function side(sign: string, text: string): { range: string; body: string } {
  const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const end = text === '' || text.endsWith('\n') ? '' : '\n\\ No newline at end of file\n';
  const body = lines.map((line) => sign + line).join('') + end;
  return { range: `${sign}${Math.min(lines.length, 1)},${lines.length}`, body };
}
