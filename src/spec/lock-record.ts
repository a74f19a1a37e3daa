// A merged spec no longer shows who locked or waived what, so `build/` keeps that beside it.
import path from 'node:path';
import { stringify } from 'yaml';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { readDocument } from './reader/index.js';
import type { SpecSource } from './source.js';
import type { SpecDocument } from './types.js';

export const LOCK_RECORD = 'locks.yaml';

const HEADING = '# The locks and waivers that transformations.yaml inherited.';

export function lockRecordText(clauses: SpecDocument<unknown>[]): string {
  const data = clauses.map((clause) => clause.data);
  return `${HEADING}\n${stringify(data, { lineWidth: 0, aliasDuplicateObjects: false })}`;
}

export function readLockRecord(source: SpecSource): {
  recorded: SpecDocument<unknown>[];
  diagnostics: Diagnostic[];
} {
  const file = path.posix.join(source.folder, LOCK_RECORD);
  // Without the heading, it is a file of the user's that has the same name.
  const isRecord = source.sizeOf(file) && Buffer.from(source.read(file)).includes(HEADING);
  const { document, diagnostics = [] } = isRecord ? readDocument(source, file) : {};
  if (!document) return { recorded: [], diagnostics };
  const recorded = [document.data].flat().map((data, index): SpecDocument<unknown> => ({
    data,
    locate: (steps, part) => document.locate([index, ...steps], part),
  }));
  return { recorded, diagnostics };
}
