import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const REPO = path.resolve(import.meta.dirname, '../../..');
export const STDGEN = path.join(REPO, 'bin/stdgen.js');
export const SERVICE = 'artifacts/v1/gen/typescript';
/** Below `bench/`, so that what is built there finds both sets of packages. */
export const SCRATCH = path.join(REPO, 'bench/.scratch', String(process.pid));

/** A new folder with these files. An object is written as JSON, which is YAML too. */
export function folderWith(name: string, files: Record<string, string | object>): string {
  const folder = path.join(SCRATCH, name);
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [file, content] of Object.entries(files)) {
    const target = path.join(folder, file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(
      target,
      typeof content === 'string' ? content : JSON.stringify(content, null, 2),
    );
  }
  return folder;
}

/** Runs `stdgen build` and the service's own `npm run build`, and returns the service's folder. */
export function builtService(project: string): string {
  const service = path.join(project, SERVICE);
  execFileSync(process.execPath, [STDGEN, 'build'], {
    cwd: project,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  execFileSync('npm', ['run', '--silent', 'build'], { cwd: service, stdio: 'inherit' });
  return service;
}

export function repoFile(file: string): string {
  return fs.readFileSync(path.join(REPO, file), 'utf8');
}
