import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { checkApp } from '../../src/index.js';
import { Project, REPO } from '../support/project.js';
import { JWT_SECRET, RunningService } from '../support/service.js';

export const THREE_STANDARDS = { 'specs/transformations.yaml': 'transformations: []\n' };

/** The line with which each fixture starts its server. */
export const listen = (app: string) =>
  `${app}.listen(0, '127.0.0.1', function () { console.log('port ' + this.address().port) })`;

export function appProject(files: Record<string, string | Buffer>, express: 4 | 5 = 5): Project {
  const project = new Project({ 'package.json': '{}\n', ...THREE_STANDARDS, ...files });
  // Keeps the app from taking this repository's linter and formatter for its own.
  fs.mkdirSync(project.path('.git'), { recursive: true });
  if (express === 4) {
    fs.mkdirSync(project.path('node_modules'), { recursive: true });
    fs.symlinkSync(path.join(REPO, 'node_modules/express4'), project.path('node_modules/express'));
  }
  return project;
}

/** The project's own files, without the packages that it links to. */
export function sources(project: Project): Record<string, string> {
  const entries = Object.entries(project.contents());
  return Object.fromEntries(entries.filter(([file]) => !/^(node_modules|dist)\//.test(file)));
}

export async function run(project: Project, script: string): Promise<RunningService> {
  const options = { cwd: project.dir, env: { JWT_SECRET } };
  const app = new RunningService(spawn(process.execPath, [script], options));
  app.origin = await new Promise((resolve, reject) => {
    app.process.stdout!.on('data', () => {
      const port = /^port (\d+)$/m.exec(app.output)?.[1];
      if (port) resolve(`http://127.0.0.1:${port}`);
    });
    void app.exited.then(() => reject(new Error(`The app ended:\n${app.output}`)));
  });
  return app;
}

/** What `check --app` finds, as `code file`. */
export async function drift(project: Project): Promise<string[]> {
  const { diagnostics } = await checkApp({ cwd: project.dir });
  return diagnostics.map(({ code, location }) => `${code} ${location?.file}`);
}

/** The exit code and the diagnostic codes with which a command refuses. */
export function rejection(command: Promise<unknown>): Promise<unknown> {
  return command.then(
    () => 'no rejection',
    (error) => [error.exitCode, ...error.diagnostics.map(({ code }: any) => code)],
  );
}
