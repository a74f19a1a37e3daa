import path from 'node:path';
import { diagnostic, type Diagnostic, type Location } from '../../diagnostics/diagnostic.js';
import { suggest } from '../../diagnostics/suggest.js';
import { entryOf, isContainer, parsePointer } from '../../json.js';
import type { ReadDocument, ReadResult } from '../reader/index.js';
import { positionOf, type Position } from '../reader/positions.js';

export interface Target {
  file: string;
  /** The keys that lead to it from the top of the file. */
  steps: string[];
  value: unknown;
  position: Position;
}

/** A scheme such as `https:`, a drive letter, or a path from the root. */
const NOT_RELATIVE = /^([a-z][a-z0-9+.-]*:|[/\\])/i;

/** Follows references through a document and the local files that it names. */
export class References {
  /** Every file that was read, by its path. */
  readonly files = new Map<string, ReadDocument | undefined>();

  constructor(
    readonly rootFile: string,
    root: ReadDocument,
    private readonly diagnostics: Diagnostic[],
    /** Absent once the document is self-contained. */
    private readonly read?: (file: string) => ReadResult | undefined,
  ) {
    this.files.set(rootFile, root);
  }

  /** Resolves `reference`, written at `at`, or returns the reason why it cannot be resolved. */
  follow(reference: string, at: Location, isFromRoot = false): Target | Diagnostic {
    const [address = '', fragment = ''] = reference.split(/#(.*)/s).map(percentDecoded);
    if (NOT_RELATIVE.test(address)) {
      const message = `${reference} is not a relative path, and nothing is ever fetched.`;
      const remedy = 'Save that file beside this one, and refer to it as ./NAME.';
      return diagnostic('openapi/remote-reference', at, message, remedy);
    }
    const from = this.read && !isFromRoot ? at.file : this.rootFile;
    const file = address === '' ? from : path.posix.join(from, '..', address);
    const document = this.#document(file);
    const broken = (message: string, remedy: string): Diagnostic =>
      diagnostic('openapi/broken-reference', at, message, remedy);
    if (!document) {
      return broken(
        `${file} is missing or unreadable.`,
        'A path is relative to the file that contains it.',
      );
    }

    const steps = /^(\/|$)/.test(fragment)
      ? parsePointer(fragment)
      : findAnchor(document.data, fragment);
    if (!steps) return broken(`There is no $anchor ${fragment}.`, 'Start a pointer with #/.');
    let { data: value, root: position } = document;
    for (const step of steps) {
      const next = entryOf(value, step);
      if (next === undefined || !isContainer(value)) {
        const choices = isContainer(value) ? Object.keys(value) : [];
        return broken(`${reference} leads nowhere: there is no "${step}".`, suggest(step, choices));
      }
      position = positionOf(value, step) ?? position;
      value = next;
    }
    return { file, steps, value, position };
  }

  #document(file: string): ReadDocument | undefined {
    if (!this.files.has(file)) {
      const read = this.read?.(file);
      this.diagnostics.push(...(read?.diagnostics ?? []));
      this.files.set(file, read?.document);
    }
    return this.files.get(file);
  }
}

export function pointerTo(steps: readonly string[]): string {
  const escaped = steps.map((step) => step.replaceAll('~', '~0').replaceAll('/', '~1'));
  return `#/${escaped.join('/').replaceAll('%', '%25')}`;
}

/** The name of the schema that a reference of a linked document leads to. */
export function schemaNameIn(reference: string): string {
  return parsePointer(percentDecoded(reference)).at(-1) ?? '';
}

function findAnchor(value: unknown, anchor: string): string[] | undefined {
  if (!isContainer(value)) return undefined;
  if (entryOf(value, '$anchor') === anchor) return [];
  for (const [key, member] of Object.entries(value)) {
    const steps = findAnchor(member, anchor);
    if (steps) return [key, ...steps];
  }
  return undefined;
}

/** A percent sign that starts no escape is kept literally. */
function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
