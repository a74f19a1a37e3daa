import type { Location } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { standards } from '../standards/registry.js';
import type { LocatedApp } from './locate.js';

/** Existing code in the app that does the job of a standard. */
export interface OwnPart {
  /** A package name, or a description such as `error handler`. */
  name: string;
  standard: string;
  location: Location;
}

export function ownPartsOf({ project, entry, members }: LocatedApp): OwnPart[] {
  const signs = standards.flatMap(({ id: standard, replaces = [] }) =>
    replaces.map((each) => ({ standard, ...(typeof each === 'string' ? importOf(each) : each) })),
  );
  const found = signs.flatMap(({ name, standard, pattern }) => {
    for (const file of [entry, ...members]) {
      const text = project.scripts.get(file) as string;
      const offset = text.search(pattern);
      if (offset >= 0)
        return { name, standard, location: new SourceText(file, text).locate(offset) };
    }
    return [];
  });
  return found.sort((one, other) => one.location.line - other.location.line);
}

function importOf(name: string): { name: string; pattern: RegExp } {
  return { name, pattern: new RegExp(`(from|require\\()\\s*["']${name}["']`) };
}

/** A transformations.yaml that lists every standard, with only the mandatory ones enabled. */
export function starterFor(own: OwnPart[]): string {
  const entries = standards
    .filter(({ needsApi }) => !needsApi)
    .map(({ id, summary, always, example = [] }) => {
      const part = own.find(({ standard }) => standard === id);
      const advice = always ? 'It keeps running.' : 'Remove that before you enable this.';
      return [
        `  # ${summary}`,
        ...(part ? [`  # The app has its own ${part.name}. ${advice}`] : []),
        `  - id: ${id}`,
        ...(always ? [] : ['    enabled: false']),
        ...example.map((line) => `    # ${line}`),
      ].join('\n');
    });
  return `${HEADING}\ntransformations:\n${entries.join('\n\n')}\n`;
}

const HEADING = `# The standards of this app. After a change, run: stdgen apply-standards --app
# Select paths for any of them with applies_to: { include: [/api/*], exclude: [/api/status] }
version: '1.0'
`;
