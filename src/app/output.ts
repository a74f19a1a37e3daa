import { posix } from 'node:path';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { withPrefix, type Files } from '../files.js';
import { generateMiddleware } from '../generate/app.js';
import { injectStandards, type Injection, type Target } from '../inject/index.js';
import { ALL_NAMES } from '../inject/names.js';
import { assertWaived, ignoredSends, unusedWaivers } from '../model/locks/opt-outs.js';
import type { Service } from '../model/service.js';
import { errorScopeOf, wrapOf } from '../model/standards/envelope.js';
import { naturalityFor } from '../pipeline/naturality.js';
import { reportText, standardsReport, type Report } from '../report/report.js';
import { convertMiddleware } from './convert/middleware.js';
import type { LocatedApp } from './locate.js';
import { appDigest, recordedResult } from './naturality.js';
import { dependenciesOf, majorOf, planPackages, type PackagePlan } from './packages.js';
import { standardsFolderFor } from './record.js';
import { nestedConfigs, withoutFormatting } from './tools/nested-configs.js';
import { REPORT_FILE } from './walk.js';
import { appWarnings } from './warnings.js';

const PASSES_ON_INDEX = /(export \* from |(\.\.\.|exports = )require\()["'][^"']*standards/;

/** Everything that is generated for an app, in memory. It is then written, or compared. */
export interface AppOutput {
  folder: string;
  /** The middleware, not yet formatted, and the report. */
  generated: Files;
  injection: Injection;
  report: Report;
  packageFile: string;
  packages: PackagePlan;
  warnings: Diagnostic[];
  /** Of the app as it will be on disk, for the result of `verify`. */
  digest: () => string;
}

/**
 * Throws if the app's code steps out of a locked standard without a waiver. The report keeps the
 * `result` of `verify` while it is for this app.
 */
export function renderApp(
  app: LocatedApp,
  service: Service,
  result = recordedResult(app),
): AppOutput {
  const { project, entry, dialect, tools, record } = app;
  const injection = injectStandards(project.scripts, targetOf(app, service));
  const optOuts = ignoredSends(service, injection, project.scripts);
  assertWaived(optOuts, service);

  const folder = standardsFolderFor(entry);
  const packageFile = posix.join(project.packageOf(entry), 'package.json');
  const express = majorOf(dependenciesOf(project.readJson(packageFile)).get('express'));
  const { files, dependencies, devDependencies } = generateMiddleware(service, {
    mayBeExpress4: (express ?? 4) < 5,
    callsWriteHead: [...project.scripts.values()].some((text) => text.includes('.writeHead(')),
  });
  const middleware = convertMiddleware(files, service, dialect, namesImportedBy(injection.files));
  const configs = nestedConfigs(tools, (file) => !!record?.generated.has(`${folder}/${file}`));
  const generated = withPrefix(folder, new Map([...middleware, ...configs]));

  const skipped = [...injection.skipped, ...app.skipped];
  const layout = { target: 'app', entry, middlewareDir: `${folder}/middleware` } as const;
  const report = standardsReport(service, { ...injection, skipped }, layout);
  for (const standard of report.standards_applied) {
    const file = standard.file.replace(/\.ts$/, dialect.extension);
    // A standard that has nothing to do has no file.
    standard.file = generated.has(file) ? file : `${folder}/index${dialect.extension}`;
    if (!generated.has(file)) standard.injection_points = [];
  }

  const earlier = record?.packageFile === packageFile ? record.additions : {};
  const needsTypes = dialect.typescript && !dialect.typescript.hidesPackageTypes;
  const wanted = {
    dependencies: withoutTheAppsOwn(dependencies),
    devDependencies: needsTypes ? withoutTheAppsOwn(devDependencies) : {},
  };
  const packages = planPackages(project, packageFile, earlier, wanted);

  const digest = (): string => {
    const own = [...injection.files].filter(([file]) => app.members.has(file));
    const packageJson = packages.changes[0]?.after ?? project.root.read(packageFile) ?? '';
    return appDigest([...own, ...withPrefix(folder, middleware), [packageFile, packageJson]]);
  };
  report.naturality = naturalityFor(result, digest);
  report.naturality_verified = report.naturality.status === 'passed';
  const lineEnd = dialect.layout.endOfLine ? '\r\n' : '\n';
  generated.set(
    REPORT_FILE,
    withoutFormatting(reportText(report), tools).replaceAll('\n', lineEnd),
  );
  return {
    folder,
    generated,
    injection,
    report,
    packageFile,
    packages,
    digest,
    warnings: [
      ...appWarnings(app, service, Object.keys(wanted.dependencies)),
      ...unusedWaivers(optOuts, service),
    ],
  };
}

export function targetOf({ entry, members, dialect, tools }: LocatedApp, service: Service): Target {
  const index = `${standardsFolderFor(entry)}/index`;
  return {
    entry,
    covers: (file) => members.has(file),
    modules: { setup: index, response: index },
    importExtension: dialect.importExtension,
    moduleStyle: dialect.moduleStyle,
    routeStandards: false,
    wrap: wrapOf(service),
    handlesErrors: errorScopeOf(service) !== undefined,
    setupTakesEnv: false,
    applyCommand: 'stdgen apply-standards --app',
    style: tools.style,
  };
}

/** The injected names in the scripts that mention the folder, or all if one re-exports it. */
function namesImportedBy(scripts: Files): string[] {
  const texts = [...scripts.values()].filter((text) => text.includes('standards'));
  if (texts.some((text) => PASSES_ON_INDEX.test(text))) return ALL_NAMES;
  return ALL_NAMES.filter((name) => texts.some((text) => new RegExp(`\\b${name}\\b`).test(text)));
}

function withoutTheAppsOwn(packages: Record<string, string>): Record<string, string> {
  const isOwn = (name: string): boolean => /^(@types\/)?express$|^@types\/node$/.test(name);
  return Object.fromEntries(Object.entries(packages).filter(([name]) => !isOwn(name)));
}
