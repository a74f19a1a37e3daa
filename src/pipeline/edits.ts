// Merges the user's edits into the generated files that may be edited.
import { isUtf8 } from 'node:buffer';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import type { Files } from '../files.js';
import { withEditableNotice } from '../generate/notice.js';
import { stripStandards } from '../inject/index.js';
import { TOOL_VERSION } from '../tool.js';
import { mergeText, type Conflict } from '../workspace/merge.js';
import type { Output } from '../workspace/output.js';
import { lastManifest, readInherited, type VersionState } from '../workspace/state.js';
import { hashOf, withLf } from '../workspace/text.js';

const PROJECT_FILE =
  /^gen\/[^/]+\/(Dockerfile|compose\.yaml|tsconfig\.json|vitest\.config\.ts|README\.md|\.\w+ignore)$/;
const LONGEST_QUOTE = 200;

export interface EditOptions {
  /** Resolves a conflict in favour of the generated lines. */
  force?: boolean;
  /** A file to adopt or, with no reason, to give back. */
  adoption?: { file: string; reason?: string };
}

interface Edits extends Pick<Output, 'editable' | 'merged'> {
  /** The editable files, with the edits. */
  files: Files;
  /** Their paths are relative to the version's folder. */
  diagnostics: Diagnostic[];
}

/** Whether the file may be edited without being adopted. */
export function isProjectFile(file: string): boolean {
  return PROJECT_FILE.test(file);
}

/** `generated` has no marker regions yet, so the standards also reach code that the user adds. */
export function mergeEdits(state: VersionState, generated: Files, options: EditOptions): Edits {
  const edits: Edits = {
    files: new Map(),
    editable: new Map(),
    merged: new Set(),
    diagnostics: [],
  };
  const entries = lastManifest(state)?.files;
  const { adoption } = options;
  for (const [file, text] of generated) {
    const adopted = adoption?.file === file ? adoption.reason : entries?.get(file)?.adopted;
    if (adopted === undefined && !isProjectFile(file)) continue;
    const base = withEditableNotice(text);
    const merged = mergeFile(state, file, base, options.force);
    edits.editable.set(file, { adopted, base });
    edits.files.set(file, merged.text);
    if (merged.keepsEdits) edits.merged.add(file);
    edits.diagnostics.push(...(merged.diagnostics ?? []));
  }
  // A file that is dropped or given back needs no backup if it was never edited.
  for (const [file, { base }] of entries ?? []) {
    if (base === undefined || edits.editable.has(file)) continue;
    const content = readInherited(state, file);
    if (content && withoutRegions(file, withLf(content)).text === base) edits.merged.add(file);
  }
  return edits;
}

function mergeFile(
  state: VersionState,
  file: string,
  generated: string,
  force = false,
): { text: string; keepsEdits?: boolean; diagnostics?: Diagnostic[] } {
  const manifest = lastManifest(state);
  const entry = manifest?.files.get(file);
  const content = readInherited(state, file);
  if (!content || entry?.owner !== 'generated' || hashOf(content) === entry.hash) {
    return { text: generated };
  }
  const source = new SourceText(file, withLf(content));
  const unchanged = (...diagnostics: Diagnostic[]): ReturnType<typeof mergeFile> => {
    return { text: source.text, keepsEdits: true, diagnostics };
  };
  if (!isUtf8(content)) {
    const message = 'This file is not in UTF-8, so its edits cannot be merged.';
    const problem = diagnostic(
      'workspace/merge-conflict',
      source.locate(0),
      message,
      'Save it as UTF-8.',
    );
    return force ? { text: generated } : unchanged(problem);
  }
  if (entry.base === undefined) {
    const isUpgrade = manifest?.tool !== TOOL_VERSION;
    const diagnostics = isUpgrade ? [noBase(source, manifest?.tool)] : [];
    return { text: withEditableNotice(source.text), keepsEdits: true, diagnostics };
  }
  if (entry.base === generated) return unchanged();
  const edited = withoutRegions(file, source.text);
  if (edited.diagnostics.length > 0) return unchanged(...edited.diagnostics);
  const { text, conflicts } = mergeText(edited.text, entry.base, generated);
  if (conflicts.length === 0 || force) return { text, keepsEdits: conflicts.length === 0 };
  return unchanged(...conflicts.map((each) => conflictError(source, edited.text, each)));
}

function withoutRegions(file: string, text: string): { text: string; diagnostics: Diagnostic[] } {
  const { files, diagnostics } = stripStandards(new Map([[file, text]]));
  return { text: files.get(file) ?? text, diagnostics };
}

function noBase(source: SourceText, tool?: string): Diagnostic {
  const message = `This file was edited, and stdgen ${tool} kept no original to merge from. It stays as it is, without the changes of stdgen ${TOOL_VERSION}.`;
  const remedy = 'To get those, delete the file, build, and make your edit again.';
  return diagnostic('workspace/not-merged', source.locate(0), message, remedy);
}

function conflictError(source: SourceText, edited: string, conflict: Conflict): Diagnostic {
  const { index, base, generated } = conflict;
  // The file on disk may have marker lines that `edited` lacks.
  const onDisk = source.text.split('\n').indexOf(edited.split('\n')[index] ?? '', index);
  const location = source.locateLine(Math.max(index, onDisk) + 1);
  const message = `Your edit conflicts with the build, which changes ${quote(base)} to ${quote(generated)} here.`;
  const remedy =
    'Undo this edit, build, and make it again. Or use --force, which saves a copy, takes the generated lines here, and keeps your other edits.';
  return diagnostic('workspace/merge-conflict', location, message, remedy);
}

function quote(lines: string[]): string {
  const text = lines.join('').trim();
  return text
    ? `"${text.slice(0, LONGEST_QUOTE)}${text.length > LONGEST_QUOTE ? '…' : ''}"`
    : 'nothing';
}
