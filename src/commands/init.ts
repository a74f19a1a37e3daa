import fs from 'node:fs';
import { stringify } from 'yaml';
import { diagnostic } from '../diagnostics/diagnostic.js';
import { stopOnErrors } from '../diagnostics/stop.js';
import type { Files } from '../files.js';
import { PROJECT_FILE } from '../spec/project-file.js';
import { fileNamesOf, type SpecKind } from '../spec/spec-files.js';
import type { Change } from '../workspace/change.js';
import { outFolder, SPECS_DIR, type Project } from '../workspace/project.js';
import { write } from '../workspace/write.js';
import type { WriteOptions } from './options.js';
import { inProject } from './project.js';
import { resultOf, type WriteResult } from './result.js';

const STARTER = new URL('../../templates/starter/', import.meta.url);
const KINDS: SpecKind[] = ['transformations', 'effects', 'api', 'openapi'];

export interface InitOptions extends WriteOptions {
  /** An OpenAPI or Swagger file to take as the API, relative to the project folder. */
  from?: string;
  /** The folder for the service's npm project, to write into stdgen.yaml. */
  out?: string;
}

/** Writes commented starter specs. */
export function init(options: InitOptions = {}): Promise<WriteResult> {
  return inProject(options, async (project) => {
    const names = ['transformations.yaml', 'effects.yaml', 'api.yaml'];
    const specs =
      options.from === undefined
        ? new Map(names.map((name) => [name, starterSpec(name)]))
        : (await import('./init-from.js')).specsFrom(options.from, project, starterSpec);
    return writeSpecs(project, specs, options);
  });
}

function starterSpec(name: string): string {
  return fs.readFileSync(new URL(name, STARTER), 'utf8');
}

/** Makes `specs` the project's only specs. Existing ones are replaced only with `force`. */
export function writeSpecs(
  project: Project,
  specs: Files,
  options: InitOptions,
): Promise<WriteResult> {
  const names = new Set([...KINDS.flatMap(fileNamesOf), ...specs.keys()]);
  const files = new Map([...names].map((name) => [`${SPECS_DIR}/${name}`, specs.get(name)]));
  const out = options.out === undefined ? project.out : outFolder(options.out);
  if (out !== project.out)
    files.set(PROJECT_FILE, `# The folder of the service's npm project.\n${stringify({ out })}`);
  const remedy =
    'Run "stdgen build" to use it, or "stdgen init --force", which first saves a copy.';
  return writeStarter(
    project,
    files,
    { message: 'There is already a spec here.', remedy },
    options,
  );
}

/** Writes files that are then the user's. One with no text is deleted. */
export async function writeStarter(
  project: Project,
  files: ReadonlyMap<string, string | undefined>,
  { message, remedy }: { message: string; remedy: string },
  options: WriteOptions,
): Promise<WriteResult> {
  const written = await write(project, options, () => {
    const changes = [...files].flatMap(([path, text]): Change[] => {
      const before = project.read(path);
      if (before?.toString() === text) return [];
      const after = text === undefined ? undefined : Buffer.from(text);
      return [{ path, before, after, forced: before !== undefined }];
    });
    const conflicts = changes
      .filter(({ forced }) => forced && !options.force)
      .map(({ path }) => diagnostic('workspace/in-the-way', project.start(path), message, remedy));
    return { changes, diagnostics: stopOnErrors(conflicts) };
  });
  return resultOf(written, options);
}
