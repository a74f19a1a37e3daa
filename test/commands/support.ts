import fs from 'node:fs';
import { build, StdgenError } from '../../src/index.js';
import { brief } from '../spec/support.js';
import { Project } from '../support/project.js';

export const SERVICE = 'artifacts/v1/gen/typescript';
export const MAIN = `${SERVICE}/src/main.ts`;
export const REPORT = 'artifacts/v1/gen/standardization-report.yaml';
export const OWN_ROUTES = `${SERVICE}/src/custom/ping.ts`;
export const OPERATION = `${SERVICE}/src/custom/operations/publish-note.ts`;

export const SPECS = {
  'specs/transformations.yaml': `transformations:
  - id: logging
  - { id: auth, applies_to: { exclude: [/open/*] } }
  - id: validation
`,
  'specs/api.yaml': `service: { name: notes }
accounts:
resources:
  Note:
    fields:
      title: { type: string }
operations:
  publish_note:
    route: POST /publish
    access: public
`,
};

export const PING = `import type { Express } from 'express';

export function addPing(app: Express): void {
  app.get('/ping', (_req, res) => {
    res.json({ pong: true });
  });
}
`;

let built: Promise<Project> | undefined;

/** A copy of one standardized project, with a hand-written route. */
export async function builtProject(): Promise<Project> {
  built ??= (async () => {
    const project = new Project({ ...SPECS, [OWN_ROUTES]: PING });
    await build({ cwd: project.dir });
    return project;
  })();
  const copy = new Project();
  fs.cpSync((await built).dir, copy.dir, { recursive: true });
  return copy;
}

/** The exit code and the diagnostics of a command that must fail. */
export async function rejection(command: Promise<unknown>): Promise<unknown[]> {
  try {
    await command;
  } catch (error) {
    if (!(error instanceof StdgenError)) throw error;
    return [error.exitCode, ...brief(error.diagnostics)];
  }
  throw new Error('The command did not fail');
}

/** The line, from 1, on which `text` first stands. */
export function lineOf(project: Project, file: string, text: string): number {
  const lines = project.read(file).split('\n');
  return lines.findIndex((line) => line.includes(text)) + 1;
}

export function modificationTimes(project: Project): number[] {
  return Object.keys(project.contents()).map((file) => fs.statSync(project.path(file)).mtimeMs);
}
