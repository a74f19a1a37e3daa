import fs from 'node:fs';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import { fileNamesOf, type SpecKind } from '../spec/spec-files.js';
import type { Change } from '../workspace/change.js';
import type { Folder } from '../workspace/folder.js';
import { SPECS_DIR } from '../workspace/versions.js';
import { write } from '../workspace/write.js';
import type { WriteOptions } from './options.js';
import { inProject } from './project.js';
import { resultOf, type WriteResult } from './result.js';

const STARTER = new URL('../../templates/starter/', import.meta.url);
const KINDS: SpecKind[] = ['transformations', 'effects', 'api', 'openapi'];

export interface InitOptions extends WriteOptions {
  /** An OpenAPI or Swagger file to take as the API, relative to the project folder. */
  from?: string;
}

/** Writes commented starter specs. */
export function init(options: InitOptions = {}): Promise<WriteResult> {
  return inProject(options, async (project) => {
    const names = ['transformations.yaml', 'effects.yaml', 'api.yaml'];
    const specs =
      options.from === undefined
        ? new Map(names.map((name) => [name, starterSpec(name)]))
        : (await import('./init-from.js')).specsFrom(options.from, project, starterSpec);
    const plan = (): Change[] => planSpecs(project, specs, options.force);
    return resultOf(
      await write(project, options, () => ({ changes: plan(), diagnostics: [] })),
      options,
    );
  });
}

export function starterSpec(name: string): string {
  return fs.readFileSync(new URL(name, STARTER), 'utf8');
}

/** The changes that make `specs` the project's only specs. Others give way only to `force`. */
export function planSpecs(project: Folder, specs: Files, force = false): Change[] {
  const folder = project.child(SPECS_DIR);
  const changes = [...new Set([...KINDS.flatMap(fileNamesOf), ...specs.keys()])].flatMap((name) => {
    const [before, text] = [folder.read(name), specs.get(name)];
    if (before?.toString() === text) return [];
    const after = text === undefined ? undefined : Buffer.from(text);
    return { path: folder.label(name), before, after, forced: before !== undefined };
  });
  const remedy =
    'Run "stdgen build" to use it, or "stdgen init --force", which first saves a copy.';
  const conflicts = changes
    .filter(({ forced }) => forced && !force)
    .map(({ path }) => project.start(path))
    .map((at) => diagnostic('workspace/in-the-way', at, 'There is already a spec here.', remedy));
  if (conflicts.length > 0) throw new StdgenError(conflicts, 1);
  return changes;
}
