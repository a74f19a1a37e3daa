import path from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { entryOf, isRecord, type Mapping } from '../json.js';
import { mergedText, mergeSpecs } from './merge.js';
import { readDocument, type ReadDocument, type ReadResult } from './reader/index.js';
import { documentOf } from './reader/positions.js';
import type { SpecSource } from './source.js';
import { fileNamesOf, type SpecKind } from './spec-files.js';
import type { SpecPath } from './types.js';

const MAX_CHAIN_LENGTH = 16;
const MAX_SPECS = 64;

/** One spec of a merge, as it was written. */
export interface Layer {
  file: string;
  document: ReadDocument & { data: Mapping };
  /** What it extends at any depth, in the order of the merge. */
  bases: Layer[];
}

/** One entry of an `extends`. */
export interface Link {
  from: string;
  name: string;
  /** Absent if the name leads to no spec. */
  file?: string;
}

/** The file or folder to read in place of what a link names, if any. */
export type Redirect = (link: Link, kind: SpecKind) => string | undefined;

export interface ExtendedResult extends ReadResult {
  /** The spec before the merge. Absent if it, or one that it extends, cannot be read. */
  layer?: Layer;
  links?: Link[];
}

/**
 * Reads a spec and merges in everything that it extends. The document's `text` is self-contained.
 * A spec that is reached twice is merged once, before all that extend it, so it undoes nothing.
 */
export function readExtended(
  source: SpecSource,
  file: string,
  kind: SpecKind,
  redirect?: Redirect,
): ExtendedResult {
  const { document, diagnostics } = readDocument(source, file);
  // The shape check reports a spec that is not a mapping.
  if (!isMapping(document)) return { document, diagnostics };
  const reader = new LayerReader(source, kind, diagnostics);
  const layer = reader.layerOf(document, [file], redirect);
  const { links } = reader;
  if (!layer) return { diagnostics, links };
  const data = mergeWithBases(layer);
  const text = layer.bases.length > 0 ? mergedText(data) : document.text;
  const { root } = document;
  return { document: { ...documentOf(data, root), text, root }, diagnostics, layer, links };
}

export function mergeWithBases(layer: Layer): Mapping {
  return mergeSpecs([...layer.bases, layer].map(({ document }) => document.data));
}

/** The spec that `name` means in the file `from`: a file, a folder or an installed package. */
function findSpec(
  source: SpecSource,
  from: string,
  name: string,
  kind: SpecKind,
): string | undefined {
  const target = name.replaceAll('\\', '/');
  const packageFolders = target.startsWith('.') ? [] : source.packageFolders(from);
  const roots = path.isAbsolute(target)
    ? [target]
    : [path.posix.dirname(from), ...packageFolders].map((root) => path.posix.join(root, target));
  return roots.map((root) => specAt(source, root, kind)).find(Boolean);
}

/** `root` itself if it is a file, or else the spec of this kind in that folder. */
export function specAt(source: SpecSource, root: string, kind: SpecKind): string | undefined {
  const inside = ['', 'specs'].flatMap((folder) =>
    fileNamesOf(kind).map((name) => path.posix.join(root, folder, name)),
  );
  return [root, ...inside].find((file) => source.sizeOf(file) !== undefined);
}

function isInstalled(file: string): boolean {
  return file.split(/[\\/]/).includes('node_modules');
}

function isMapping(document: ReadDocument | undefined): document is Layer['document'] {
  return isRecord(document?.data);
}

class LayerReader {
  readonly links: Link[] = [];
  /** By real path. A spec that could not be read is undefined, and has been reported. */
  readonly #layers = new Map<string, Layer | undefined>();

  constructor(
    private readonly source: SpecSource,
    private readonly kind: SpecKind,
    private readonly diagnostics: Diagnostic[],
  ) {}

  /** `chain` leads from the project's spec to this one. */
  layerOf(document: Layer['document'], chain: string[], redirect?: Redirect): Layer | undefined {
    const written = entryOf(document.data, 'extends');
    const isList = Array.isArray(written);
    const names: unknown[] = isList ? written : written === undefined ? [] : [written];
    if (names.length > MAX_SPECS) return this.#tooMany(document, ['extends']);
    const direct = names.map((name, index) =>
      this.#follow(document, isList ? ['extends', index] : ['extends'], name, chain, redirect),
    );
    if (!direct.every((base) => base !== undefined)) return undefined;
    const bases = new Set(direct.flatMap((base) => [...base.bases, base]));
    return { file: document.root.source.file, document, bases: [...bases] };
  }

  #follow(
    document: ReadDocument,
    at: SpecPath,
    name: unknown,
    chain: string[],
    redirect?: Redirect,
  ): Layer | undefined {
    const { source, kind, diagnostics } = this;
    const reject = (message: string, remedy: string): undefined => {
      const code = typeof name === 'string' ? 'spec/extends' : 'spec/wrong-type';
      diagnostics.push(diagnostic(code, document.locate(at), message, remedy));
    };
    if (typeof name !== 'string') {
      return reject('extends takes a name or a list of names.', 'Write a path or a package name.');
    }
    const from = document.root.source.file;
    const link = { from, name, file: findSpec(source, from, name, kind) };
    this.links.push(link);
    const replacement = redirect?.(link, kind);
    const file = replacement === undefined ? link.file : specAt(source, replacement, kind);
    if (!file) {
      return reject(
        `"${replacement ?? name}" is neither a file nor a folder or installed package that contains ${kind}.yaml.`,
        'Give a path from this file, such as ../standards, or install the package.',
      );
    }
    if (replacement === undefined && isInstalled(source.target(from)) && !isInstalled(file)) {
      const message = `"${name}" leads out of the installed packages.`;
      return reject(message, 'A package can extend only its own files and other packages.');
    }
    const realPath = source.realPath(file);
    const isCycle = chain.some((each) => source.realPath(each) === realPath);
    if (isCycle || chain.length === MAX_CHAIN_LENGTH) {
      const message = `The chain of extends does not end: ${[...chain, file].join(' → ')}.`;
      return reject(message, 'Remove one "extends".');
    }
    if (this.#layers.has(realPath)) return this.#layers.get(realPath);
    if (this.#layers.size === MAX_SPECS) return this.#tooMany(document, at);
    this.#layers.set(realPath, undefined);
    const read = readDocument(source, file);
    diagnostics.push(...read.diagnostics);
    if (!read.document) return undefined;
    if (!isMapping(read.document)) return reject(`${file} is not a spec.`, 'Name another.');
    // A replacement may itself extend what it replaces.
    const inner = replacement === undefined ? redirect : undefined;
    const layer = this.layerOf(read.document, [...chain, file], inner);
    this.#layers.set(realPath, layer);
    return layer;
  }

  #tooMany(document: ReadDocument, at: SpecPath): undefined {
    if (this.diagnostics.some(({ code }) => code === 'spec/limit')) return;
    const message = `More than the limit of ${MAX_SPECS} specs are extended.`;
    this.diagnostics.push(diagnostic('spec/limit', document.locate(at), message, 'Combine some.'));
  }
}
