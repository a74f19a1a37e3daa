import fs from 'node:fs';
import type { Service } from '../model/service.js';

interface PackageFile {
  engines: Record<string, string>;
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
}

// A service asks for the very versions that this repository tests its templates against.
const own = JSON.parse(
  fs.readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as PackageFile;
const VERSIONS = { ...own.devDependencies, ...own.dependencies };

const TOOLS = ['@types/node', 'tsx', 'typescript', 'vitest'];

export function withVersions(names: Iterable<string>): Record<string, string> {
  return Object.fromEntries(
    [...new Set(names)].sort().map((name) => {
      const version = VERSIONS[name];
      if (!version) throw new Error(`A template imports ${name}, which package.json does not list`);
      return [name, version];
    }),
  );
}

export function typePackagesOf(names: Iterable<string>): string[] {
  return [...names].map((name) => `@types/${name}`).filter((name) => name in VERSIONS);
}

export function packageFile(
  service: Service,
  packages: ReadonlySet<string>,
  testPackages: ReadonlySet<string>,
): string {
  const forTests = [...testPackages].filter((name) => !packages.has(name));
  const file = {
    name: service.name,
    version: '1.0.0',
    private: true,
    type: 'module',
    engines: own.engines,
    scripts: {
      build: 'tsc',
      prestart: 'tsc',
      start: 'node dist/server.js',
      dev: 'tsx watch src/server.ts',
      test: 'vitest run',
    },
    dependencies: withVersions(packages),
    devDependencies: withVersions([
      ...TOOLS,
      ...forTests,
      ...typePackagesOf([...packages, ...forTests]),
    ]),
    // npm asks before it runs a package's install script, and only the first needs its own.
    allowScripts: {
      'better-sqlite3': true,
      '@scarf/scarf': false,
      'core-js': false,
      esbuild: false,
    },
    // swagger-ui-dist would otherwise report each install to a third party.
    scarfSettings: { enabled: false },
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}
