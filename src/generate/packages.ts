import fs from 'node:fs';
import type { Dependencies } from './standard-packages.js';
import { render } from './templates.js';

interface PackageFile extends Dependencies {
  engines: Record<string, string>;
}

// A service depends on the same versions that this repository tests its templates against.
const own = JSON.parse(
  fs.readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
) as PackageFile;
const VERSIONS = { ...own.devDependencies, ...own.dependencies };

/** Stack traces then name the lines of the .ts files. */
const NODE = 'node --enable-source-maps';

/** Compiles, except in a production install, which has no compiler. */
const COMPILE = `node -e "try { require.resolve('typescript'); process.exit(1) } catch {}" || tsc`;

const TOOLS = ['@types/node', 'tsx', 'typescript', 'vitest'];

/** Each package with an install script that a service may pull in, and whether it needs it. */
const INSTALL_SCRIPTS = {
  'better-sqlite3': true,
  '@scarf/scarf': false,
  'core-js': false,
  esbuild: false,
  'msgpackr-extract': false,
  protobufjs: false,
};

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

/** What the templates of a service and of its tests import. */
export function serviceDependencies(
  packages: ReadonlySet<string>,
  testPackages: ReadonlySet<string>,
): Dependencies {
  const forTests = [...testPackages].filter((each) => !packages.has(each));
  const types = typePackagesOf([...packages, ...forTests]);
  return {
    dependencies: withVersions(packages),
    devDependencies: withVersions([...TOOLS, ...forTests, ...types]),
  };
}

export function packageFile(
  name: string,
  dependencies: Dependencies,
  hasAccounts: boolean,
): string {
  const file = {
    name,
    version: '1.0.0',
    private: true,
    type: 'module',
    engines: own.engines,
    scripts: {
      build: 'tsc',
      prestart: 'tsc',
      // Without exec, a signal to npm ends only the shell. Windows has no exec, and runs the second.
      start: `exec ${NODE} dist/server.js || ${NODE} dist/server.js`,
      dev: 'tsx watch src/server.ts',
      premigrate: COMPILE,
      migrate: `${NODE} dist/storage/migrate.js`,
      ...(hasAccounts && { preaccount: COMPILE, account: `${NODE} dist/account.js` }),
      test: 'vitest run',
    },
    ...dependencies,
    allowScripts: INSTALL_SCRIPTS,
    // swagger-ui-dist would otherwise report each install to a third party.
    scarfSettings: { enabled: false },
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

/** pnpm does not read `allowScripts` from package.json. */
export function pnpmSettings(): string {
  return render('pnpm-workspace.yaml', { scripts: INSTALL_SCRIPTS });
}

export function clientPackageFile(name: string): string {
  const file = {
    name,
    version: '1.0.0',
    // Publishing an API's client is for its owner to decide.
    private: true,
    type: 'module',
    sideEffects: false,
    exports: { '.': { types: './dist/index.d.ts', default: './dist/index.js' } },
    files: ['dist'],
    scripts: { build: 'tsc', prepare: 'tsc' },
    dependencies: withVersions(['openapi-fetch']),
    devDependencies: withVersions(['typescript']),
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}
