import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';
import { readDocument } from './reader/index.js';
import { faultsOf } from './shape/errors.js';
import { diskSource } from './source.js';

export const PROJECT_FILE = 'stdgen.yaml';

/** The `out` key of stdgen.yaml as written, if the project has one. Throws for a bad file. */
export function readOut(projectDir: string): { value: string; location: Location } | undefined {
  const source = diskSource(projectDir, '.');
  if (!source.names().includes(PROJECT_FILE)) return undefined;
  const read = readDocument(source, PROJECT_FILE);
  const { document } = read;
  // With its one key commented out, the file is empty.
  const problems = read.diagnostics.filter(({ code }) => code !== 'spec/empty');
  for (const { code, path, part, message, remedy } of document
    ? faultsOf('stdgen', document.data)
    : []) {
    problems.push(diagnostic(code, document?.locate(path, part), message, remedy));
  }
  if (problems.length > 0) throw new StdgenError(problems, 2);
  const { out } = (document?.data ?? {}) as { out?: string };
  return document && out !== undefined
    ? { value: out, location: document.locate(['out']) }
    : undefined;
}
