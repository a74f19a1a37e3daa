import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { connect } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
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

/** Switches on a standard of the spec that `init --app` has written. */
export function enable(project: Project, id: string): void {
  const setting = new RegExp(`(?<=id: ${id}\\s[^]*?enabled: )false`);
  project.replace('specs/transformations.yaml', setting, 'true');
}

/** The project's own files, without the packages that it links to. */
export function sources(project: Project): Record<string, string> {
  const entries = Object.entries(project.contents());
  return Object.fromEntries(entries.filter(([file]) => !/^(node_modules|dist)\//.test(file)));
}

export async function run(
  project: Project,
  script: string,
  variables: Record<string, string> = {},
): Promise<RunningService> {
  const options = { cwd: project.dir, env: { JWT_SECRET, ...variables } };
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

/** The bytes of the response to a request such as `GET /`, less its date. */
export async function rawResponse(
  origin: string,
  line: string,
  body = '',
  headers = '',
): Promise<string> {
  const socket = connect(Number(new URL(origin).port), '127.0.0.1');
  const type = body && `Content-Type: application/json\r\nContent-Length: ${body.length}\r\n`;
  socket.write(`${line} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n${type}${headers}\r\n${body}`);
  return (await text(socket)).replace(/^Date: .*\r\n/m, '');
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
