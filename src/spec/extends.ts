import path from 'node:path';
import { stringify } from 'yaml';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { entryOf, isRecord, type Mapping } from '../json.js';
import { readDocument, type ReadDocument, type ReadResult } from './reader/index.js';
import { documentOf, positionOf, removeEntry, setEntry } from './reader/positions.js';
import type { SpecSource } from './source.js';
import { fileNamesOf, type SpecKind } from './spec-files.js';

const MAX_CHAIN_LENGTH = 16;

/** The lists whose entries are merged, and the key that pairs them. Other lists are replaced. */
const IDENTITY_KEYS = new Map([
  ['transformations', 'id'],
  ['error_types', 'id'],
  ['error_types.variants', 'name'],
  ['environment_types', 'id'],
  ['environment_types.fields', 'name'],
]);

export interface ExtendedResult extends ReadResult {
  /** The specs that it extends, nearest first, each as it was before the merge. */
  bases?: { file: string; data: unknown }[];
}

/**
 * Reads a spec and merges in everything that it extends. The document's `text` is self-contained.
 */
export function readExtended(
  source: SpecSource,
  file: string,
  kind: SpecKind,
  chain: string[] = [],
): ExtendedResult {
  const { document, diagnostics } = readDocument(source, file);
  const name = entryOf(document?.data, 'extends');
  // The shape check reports an `extends` that is not text.
  if (!document || typeof name !== 'string') return { document, diagnostics };

  const reject = (message: string, remedy: string): { diagnostics: Diagnostic[] } => {
    const problem = diagnostic('spec/extends', document.locate(['extends']), message, remedy);
    return { diagnostics: [...diagnostics, problem] };
  };
  const baseFile = candidates(source, file, name, kind).find((candidate) => {
    return source.sizeOf(candidate) !== undefined;
  });
  if (!baseFile) {
    return reject(
      `"${name}" is neither a file nor a folder or installed package that contains ${kind}.yaml.`,
      'Give a path from this file, such as ../standards, or install the package.',
    );
  }
  const visited = [...chain, file];
  if (visited.includes(baseFile) || visited.length === MAX_CHAIN_LENGTH) {
    const message = `The chain of extends does not end: ${[...visited, baseFile].join(' → ')}.`;
    return reject(message, 'Remove one "extends".');
  }
  const base = readExtended(source, baseFile, kind, visited);
  diagnostics.push(...base.diagnostics);
  if (!base.document) return { diagnostics };
  if (!isRecord(base.document.data)) return reject(`${baseFile} is not a spec.`, 'Name another.');
  const bases = [
    { file: baseFile, data: structuredClone(base.document.data) },
    ...(base.bases ?? []),
  ];
  return { document: merged(base.document.data, document), diagnostics, bases };
}

function candidates(source: SpecSource, file: string, name: string, kind: SpecKind): string[] {
  const target = name.replaceAll('\\', '/');
  const packageFolders = target.startsWith('.') ? [] : source.packageFolders(file);
  const roots = path.isAbsolute(target)
    ? [target]
    : [path.posix.dirname(file), ...packageFolders].map((root) => path.posix.join(root, target));
  const inside = ['', 'specs'].flatMap((folder) => fileNamesOf(kind).map((n) => [folder, n]));
  return roots.flatMap((root) => [root, ...inside.map((parts) => path.posix.join(root, ...parts))]);
}

function merged(base: Mapping, own: ReadDocument): ReadDocument {
  const data = own.data as Mapping;
  removeEntry(data, 'extends');
  mergeMapping(base, data, '');
  return { ...documentOf(base, own.root), text: mergedText(base), root: own.root };
}

export function mergedText(data: unknown): string {
  const heading = '# Merged from this spec and what it extends.\n';
  return heading + stringify(data, { lineWidth: 0, aliasDuplicateObjects: false });
}

/** Mutates `base`, which is not shared. */
function mergeMapping(base: Mapping, own: Mapping, at: string): void {
  // Listing a standard enables it, even if the base spec disables it.
  if (at === 'transformations') removeEntry(base, 'enabled');
  for (const [key, value] of Object.entries(own)) {
    const inherited = entryOf(base, key);
    const inner = at ? `${at}.${key}` : key;
    const identity = IDENTITY_KEYS.get(inner);
    if (identity && Array.isArray(inherited) && Array.isArray(value)) {
      mergeList(inherited, value, inner, identity);
    } else if (isRecord(inherited) && isRecord(value)) mergeMapping(inherited, value, inner);
    else setEntry(base, key, value, positionOf(own, key));
  }
}

function mergeList(base: unknown[], own: unknown[], at: string, identity: string): void {
  const unpaired = new Map(base.map((entry) => [entryOf(entry, identity), entry]));
  own.forEach((entry, index) => {
    const id = entryOf(entry, identity);
    const inherited = id === undefined ? undefined : unpaired.get(id);
    unpaired.delete(id);
    if (isRecord(inherited) && isRecord(entry)) mergeMapping(inherited, entry, at);
    else setEntry(base, base.length, entry, positionOf(own, index));
  });
}
