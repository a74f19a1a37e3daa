import fs from 'node:fs';
import { posix } from 'node:path';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { withPrefix, type Files } from '../files.js';
import { generateMiddleware } from '../generate/index.js';
import { injectStandards, type Injection, type Target } from '../inject/index.js';
import { assertWaived, ignoredSends, unusedWaivers } from '../model/locks/opt-outs.js';
import type { Service } from '../model/service.js';
import { wrapsSends } from '../model/standards/envelope.js';
import { reportText, standardsReport, type Report } from '../report/report.js';
import { withLf } from '../workspace/text.js';
import { convertMiddleware } from './convert/middleware.js';
import type { LocatedApp } from './locate.js';
import { planPackages, type PackagePlan } from './packages.js';
import { standardsFolderFor } from './record.js';
import { REPORT_FILE } from './walk.js';

/** The templates that only a hand-written app gets. */
const OWN_TEMPLATES = {
  'index.ts': 'app/index.ts.hbs',
  'engine/runtime/existing-app.ts': 'service/src/engine/runtime/existing-app.ts',
};

/** Everything that is generated for an app, in memory. It is then written, or compared. */
export interface AppOutput {
  folder: string;
  /** The middleware, not yet formatted, and the report. */
  generated: Files;
  injection: Injection;
  report: Report;
  packageFile: string;
  packages: PackagePlan;
  /** A warning for each waiver that neither the specs nor the code need. */
  unusedWaivers: Diagnostic[];
}

/** Throws if the app's code steps out of a locked standard without a waiver. */
export function renderApp(app: LocatedApp, service: Service): AppOutput {
  const { project, entry, dialect, record } = app;
  const folder = standardsFolderFor(entry);
  const { files, packages, typePackages } = generateMiddleware(service);
  const inLanguage = (file: string): string => file.replace(/\.ts$/, dialect.extension);
  const all = new Map([...files, ...ownTemplates()]);
  const generated = withPrefix(folder, convertMiddleware(all, service, dialect));

  const injection = injectStandards(project.scripts, targetOf(app, service));
  const optOuts = ignoredSends(service, injection, project.scripts);
  assertWaived(optOuts, service);
  const skipped = [...injection.skipped, ...app.skipped];
  const layout = { target: 'app', entry, middlewareDir: `${folder}/middleware` } as const;
  const report = standardsReport(service, { ...injection, skipped }, layout);
  for (const standard of report.standards_applied) standard.file = inLanguage(standard.file);
  generated.set(REPORT_FILE, reportText(report));

  const packageFile = posix.join(project.packageOf(entry), 'package.json');
  const earlier = record?.packageFile === packageFile ? record.additions : {};
  const wanted = {
    dependencies: withoutTheAppsOwn(packages),
    devDependencies: dialect.typescript ? withoutTheAppsOwn(typePackages) : {},
  };
  const plan = planPackages(project, packageFile, earlier, wanted);
  return {
    folder,
    generated,
    injection,
    report,
    packageFile,
    packages: plan,
    unusedWaivers: unusedWaivers(optOuts, service),
  };
}

export function targetOf({ entry, members, dialect }: LocatedApp, service: Service): Target {
  const index = `${standardsFolderFor(entry)}/index`;
  return {
    entry,
    covers: (file) => members.has(file),
    modules: { setup: index, response: index },
    importExtension: dialect.importExtension,
    moduleStyle: dialect.moduleStyle,
    routeStandards: false,
    wrapsSends: wrapsSends(service),
    setupTakesEnv: false,
    applyCommand: 'stdgen apply-standards --app',
  };
}

function ownTemplates(): [file: string, text: string][] {
  return Object.entries(OWN_TEMPLATES).map(([file, template]) => {
    const url = new URL(`../../templates/${template}`, import.meta.url);
    return [file, withLf(fs.readFileSync(url))];
  });
}

function withoutTheAppsOwn(packages: Record<string, string>): Record<string, string> {
  const isOwn = (name: string): boolean => /^(@types\/)?express$|^@types\/node$/.test(name);
  return Object.fromEntries(Object.entries(packages).filter(([name]) => !isOwn(name)));
}
