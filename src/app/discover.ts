import path from 'node:path';
import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';
import { findApps } from '../inject/express-app.js';
import { markerText } from '../inject/names.js';
import { Source } from '../inject/source.js';
import { syntaxErrors } from '../inject/survey.js';
import { relativePath } from '../paths.js';
import type { AppProject } from './project.js';

const TEST = /(^|\/)(tests?|specs?|__\w+__|e2e|cypress|mocks)\/|(^|[./_-])(test|spec)\.\w+$/;
const NAMES_EXPRESS = /["'`]express["'`]/;

export function isTest(file: string): boolean {
  return TEST.test(file);
}

/** Finds the call of `express()` in each file that has one, except in tests. */
export function findAppFiles({ scripts }: AppProject): Map<string, Location> {
  const apps = new Map<string, Location>();
  for (const [file, text] of scripts) {
    if (isTest(file) || !NAMES_EXPRESS.test(text)) continue;
    Source.with(file, text, (source) => {
      const [app] = findApps(source);
      if (app) apps.set(file, source.locate(source.start(app.call)));
    });
  }
  return apps;
}

/** Picks `--entry`, or else the file that is standardized already, or else the only app. */
export function chooseEntry(
  project: AppProject,
  apps: ReadonlyMap<string, Location>,
  { given, recorded }: { given?: string; recorded?: string },
): string {
  const { root, scripts } = project;
  if (given !== undefined) return checkedEntry(project, given);
  if (recorded !== undefined && scripts.has(recorded)) {
    const isSetUp = scripts.get(recorded)?.includes(markerText('MIDDLEWARE_SETUP', 'BEGIN'));
    if (isSetUp || apps.has(recorded)) return recorded;
  }
  const [only, second] = apps.keys();
  if (only && !second) return only;
  if (only) {
    const problems = [...apps].map(([file, location]) => {
      const message = `This is one of ${apps.size} Express apps in the project.`;
      const remedy = `To standardize it, add --entry ${file}`;
      return diagnostic('source/several-apps', location, message, remedy);
    });
    throw new StdgenError(problems, 2);
  }
  const framework = /"(@nestjs\/core|@loopback\/\w+|@feathersjs\/\w+|routing-controllers|sails)"/;
  const [, used] = framework.exec(root.read('package.json')?.toString() ?? '') ?? [];
  const message = used
    ? `No file calls express(): ${used} makes the app, which stdgen does not support.`
    : 'No file in this folder calls express().';
  const remedy = "Run this in the app's folder, or name its file with --entry FILE.";
  throw new StdgenError([diagnostic('source/no-app', undefined, message, remedy)], 2);
}

function checkedEntry({ root, scripts }: AppProject, given: string): string {
  const projectDir = root.absolute();
  const file = relativePath(projectDir, path.resolve(projectDir, given));
  const text = scripts.get(file);
  if (text === undefined) {
    const message = root.has(file)
      ? `${given} is not a source file of this project: it is ignored by git, built, a link, or not a script.`
      : `There is no ${given} in the project folder.`;
    const remedy = 'Give --entry the source file that calls express().';
    throw new StdgenError([diagnostic('app/bad-entry', undefined, message, remedy)], 2);
  }
  const problems = Source.with(file, text, (source) => {
    if (source.syntaxError || findApps(source).length > 0) return syntaxErrors(source, file);
    const remedy = 'Give --entry the file in which the app is made.';
    return [diagnostic('app/bad-entry', source.locate(0), 'It does not call express().', remedy)];
  });
  if (problems.length > 0) throw new StdgenError(problems, 2);
  return file;
}
