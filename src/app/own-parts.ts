import type { Location } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { standards } from '../standards/registry.js';
import type { LocatedApp } from './locate.js';

/** Existing code in the app that does the job of a standard. */
export interface OwnPart {
  /** A package name, or a description such as `error handler`. */
  name: string;
  standard: string;
  /** The path that it serves by default. */
  serves?: string;
  location: Location;
}

export function ownPartsOf({ project, entry, members }: LocatedApp): OwnPart[] {
  const signs = standards.flatMap(({ id: standard, replaces = [] }) =>
    replaces.map((each) => ({ standard, ...(typeof each === 'string' ? importOf(each) : each) })),
  );
  const found = signs.flatMap(({ pattern, ...part }) => {
    for (const file of [entry, ...members]) {
      const text = project.scripts.get(file) as string;
      const offset = text.search(pattern);
      if (offset >= 0) return { ...part, location: new SourceText(file, text).locate(offset) };
    }
    return [];
  });
  return found.sort((one, other) => one.location.line - other.location.line);
}

function importOf(name: string): { name: string; pattern: RegExp } {
  return { name, pattern: new RegExp(`(from|require\\()\\s*["']${name}["']`) };
}
