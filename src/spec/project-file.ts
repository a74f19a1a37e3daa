import { StdgenError, type Location } from '../diagnostics/diagnostic.js';
import { readDocument } from './reader/index.js';
import { toDiagnostics, violationsOf } from './shape/validate.js';
import { diskSource } from './source.js';

export const PROJECT_FILE = 'stdgen.yaml';

/** The `out` key of stdgen.yaml as written, if the project has one. Throws for a bad file. */
export function readOut(projectDir: string): { value: string; location: Location } | undefined {
  const source = diskSource(projectDir, '.');
  if (!source.names().includes(PROJECT_FILE)) return undefined;
  const { document, diagnostics } = readDocument(source, PROJECT_FILE);
  // With its one key commented out, the file is empty.
  const problems = diagnostics.filter(({ code }) => code !== 'spec/empty');
  if (document) problems.push(...toDiagnostics(violationsOf('stdgen', document.data), document));
  if (problems.length > 0) throw new StdgenError(problems, 2);
  if (!document) return undefined;
  const { out } = document.data as { out?: string };
  return out === undefined ? undefined : { value: out, location: document.locate(['out']) };
}
