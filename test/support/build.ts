import fs from 'node:fs';
import path from 'node:path';
import { parse, stringify } from 'yaml';
import { build } from '../../src/index.js';
import { Project, REPO } from './project.js';
import { transpile } from './service.js';

export const SERVICE = 'artifacts/v1/gen/typescript';

export interface TestSpecs {
  /** Ids or whole entries; by default auth and validation. */
  standards?: (string | object)[];
  effects?: string | object;
  api?: string | object;
  /** The user's files, by their path below `src/custom/`. */
  custom?: Record<string, string>;
}

const yaml = (spec: string | object) =>
  typeof spec === 'string' ? spec : stringify({ version: '1.0', ...spec });

/** A project with these specs and custom files, not built yet. */
export function projectWith(specs: TestSpecs): Project {
  const { standards = ['auth', 'validation'], effects = {}, api, custom = {} } = specs;
  const transformations = standards.map((each) => (typeof each === 'string' ? { id: each } : each));
  const project = new Project({
    'specs/transformations.yaml': yaml({ transformations }),
    'specs/effects.yaml': yaml(effects),
  });
  if (api) project.write('specs/api.yaml', yaml(api));
  for (const [file, text] of Object.entries(custom)) {
    project.write(`${SERVICE}/src/custom/${file}`, text);
  }
  return project;
}

/** Built and transpiled, ready for `start(project.service())`. */
export async function builtProject(specs: TestSpecs): Promise<Project> {
  const project = projectWith(specs);
  await build({ cwd: project.dir });
  await transpile(project.service());
  return project;
}

/** TaskFlow's specs and custom code. Its login limit stops most tests: leave `rate_limit` out. */
export function taskflow({ without = [] as string[] } = {}): Required<TestSpecs> {
  const read = (file: string) => fs.readFileSync(path.join(REPO, file), 'utf8');
  const { transformations } = parse(read('specs/transformations.yaml'));
  const custom = ['hooks/task.ts', 'operations/archive-project.ts'];
  return {
    standards: transformations.filter(({ id }: { id: string }) => !without.includes(id)),
    effects: read('specs/effects.yaml'),
    api: read('specs/api.yaml'),
    custom: Object.fromEntries(custom.map((file) => [file, read(`${SERVICE}/src/custom/${file}`)])),
  };
}
