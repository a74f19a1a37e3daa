import type { Scope } from '../../standards/standard.js';
import { pathShape } from '../api/paths.js';

export interface Selectable {
  id: string;
  path: string;
}

/** Entries are operation ids or, if they start with a slash, paths. Both take `*` wildcards. */
export class Selection {
  readonly #included: Matcher[];
  readonly #excluded: Matcher[];

  constructor(
    private readonly include: readonly string[],
    private readonly exclude: readonly string[],
    prefix: string,
    /** Paths that are left out only where they are no operation, such as /docs. */
    private readonly exempt: readonly string[] = [],
  ) {
    this.#included = include.map((entry) => matcher(entry, prefix));
    this.#excluded = exclude.map((entry) => matcher(entry, prefix));
  }

  covers(operation: Selectable): boolean {
    const matches = (test: Matcher): boolean => test(operation);
    return this.#included.some(matches) && !this.#excluded.some(matches);
  }

  /** `covers` may override the entries for operations. The shorter of the two lists is kept. */
  scope<Operation extends Selectable>(
    operations: readonly Operation[],
    covers = (operation: Operation): boolean => this.covers(operation),
  ): Scope {
    const only: string[] = [];
    const except: string[] = [];
    for (const operation of operations) (covers(operation) ? only : except).push(operation.id);
    return {
      operations: only.length < except.length ? { only } : { except },
      paths: {
        // `*` also matches slashes, so in an exclusion it cannot safely replace a parameter.
        include: this.include
          .filter(isPathEntry)
          .map((entry) => pathPattern(entry).replaceAll('{}', '*')),
        exclude: [...new Set([...this.exempt, ...this.exclude.filter(isPathEntry)])],
      },
    };
  }
}

export function scopeCovers({ operations }: Scope, id: string): boolean {
  return 'only' in operations ? operations.only.includes(id) : !operations.except.includes(id);
}

export function isPathEntry(entry: string): boolean {
  return entry.startsWith('/') || entry === '*';
}

type Matcher = (operation: Selectable) => boolean;

/** A path may be written with the service's prefix or without, as in api.yaml. */
export function matcher(entry: string, prefix: string): Matcher {
  if (!isPathEntry(entry)) {
    const pattern = wildcards(entry);
    return ({ id }) => pattern.test(id);
  }
  const pattern = wildcards(pathPattern(entry));
  const fits = (path: string): boolean => pattern.test(path) || pattern.test(`${path}/`);
  return ({ path }) =>
    fits(pathShape(path)) ||
    (path.startsWith(prefix) && fits(pathShape(path.slice(prefix.length))));
}

function pathPattern(entry: string): string {
  return pathShape(entry.replace(/(?<=\/):\w+/g, '{}'));
}

function wildcards(entry: string): RegExp {
  const parts = entry.split(/\*+/).map((part) => part.replace(/[\\^$.|?+()[\]{}]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's');
}

export function coversAll({ operations, paths }: Scope): boolean {
  const allOperations = 'except' in operations && operations.except.length === 0;
  return allOperations && paths.include.includes('*') && paths.exclude.length === 0;
}

/** Whether no hand-written route is in the scope, whatever its path. */
export function coversNoPath({ paths }: Scope): boolean {
  return paths.include.length === 0 || paths.exclude.some(isEveryPath);
}

export function isEveryPath(entry: string): boolean {
  return /^\/?\*+$/.test(entry);
}
