import fs from 'node:fs';
import path from 'node:path';
import { build, init, StdgenError } from '../../../src/index.js';
import { Project, REPO } from '../project.js';

const EXAMPLES = path.join(REPO, 'node_modules/@readme/oas-examples');

/** The package has each document as JSON and as YAML. These are the paths below its folder. */
export function corpus(format: 'json' | 'yaml'): string[] {
  return fs
    .readdirSync(EXAMPLES, { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll(path.sep, '/'))
    .filter((file) => /^\d/.test(file) && file.endsWith(`.${format}`))
    .sort();
}

export const exampleFile = (name: string) => path.join(EXAMPLES, name);

/** The documents that break a rule of OpenAPI, by their name without the format. */
export const REFUSED: Record<string, string> = {
  '3.0/parameters-common': 'The path "/anything/{id}/{action}/{id}" repeats a parameter.',
  '3.0/response-http-behavior': 'There is no security scheme "api_key".',
};

export const stem = (name: string) => name.replace(/\/(json|yaml)\//, '/').replace(/\.\w+$/, '');

/** `init --from` and `build`, as a user would run them; or the reason for a rejection. */
export async function builtFrom(file: string): Promise<Project | string> {
  const project = new Project();
  try {
    await init({ cwd: project.dir, from: file });
    await build({ cwd: project.dir });
    return project;
  } catch (error) {
    if (!(error instanceof StdgenError)) throw error;
    return error.diagnostics.find(({ severity }) => severity === 'error')!.message;
  }
}
