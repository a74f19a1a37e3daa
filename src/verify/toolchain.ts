import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { execa, type Options } from 'execa';
import semver from 'semver';
import { testServers, withoutSettings } from './environment.js';

interface PackageFile {
  version?: string;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export interface Run {
  ok: boolean;
  output: string;
}

/** The dependencies with no matching version installed in the service or above it. */
export function missingPackages(serviceDir: string): string[] {
  const own = path.join(serviceDir, 'package.json');
  const { dependencies, devDependencies } = readPackage(own);
  return Object.entries({ ...dependencies, ...devDependencies })
    .filter(([name, range]) => {
      const file = installed(name, serviceDir);
      if (!file) return true;
      return semver.validRange(range) && !semver.satisfies(readPackage(file).version ?? '', range);
    })
    .map(([name]) => name);
}

/** The one step that keeps the environment, which may configure the registry. */
export function install(serviceDir: string): Promise<Run> {
  return run('npm', ['install', '--include=dev', '--no-audit', '--no-fund'], { cwd: serviceDir });
}

/** Type-checks the service and its tests, without emitting. */
export function typeCheck(serviceDir: string): Promise<Run> {
  const tsc = createRequire(path.join(serviceDir, 'package.json')).resolve('typescript/bin/tsc');
  const args = [tsc, '-p', 'test', '--pretty', 'false'];
  return run(process.execPath, args, { ...withoutSettings(), cwd: serviceDir });
}

export function runTests(serviceDir: string): Promise<Run> {
  return run('npm', ['test'], { ...withoutSettings(testServers()), cwd: serviceDir });
}

async function run(program: string, args: string[], options: Options): Promise<Run> {
  const result = await execa(program, args, {
    ...options,
    stdin: 'ignore',
    all: true,
    reject: false,
  });
  return {
    ok: !result.failed,
    output: String(result.all ?? '').trim() || (result.shortMessage ?? ''),
  };
}

/** Not `require.resolve`, since a package's `exports` can hide its package.json. */
function installed(name: string, folder: string): string | undefined {
  const file = path.join(folder, 'node_modules', name, 'package.json');
  if (fs.existsSync(file)) return file;
  return path.dirname(folder) === folder ? undefined : installed(name, path.dirname(folder));
}

function readPackage(file: string): PackageFile {
  return JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as PackageFile;
}
