import path from 'node:path';
import type { ts } from 'ts-morph';
import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';
import { findApps, type ExpressApp } from '../inject/express-app.js';
import { ImportGraph } from '../inject/import-graph.js';
import { markerText } from '../inject/names.js';
import { RouteTable } from '../inject/route-table.js';
import { Source } from '../inject/source.js';
import { syntaxErrors } from '../inject/survey.js';
import { isAssignment } from '../inject/syntax.js';
import { relativePath } from '../paths.js';
import { otherFrameworkOf } from './frameworks.js';
import type { AppProject } from './project.js';

const TEST = /(^|\/)(tests?|specs?|__\w+__|e2e|cypress|mocks)\/|(^|[./_-])(test|spec)\.\w+$/;
const NAMES_EXPRESS = /["'`]express["'`]/;

export function isTest(file: string): boolean {
  return TEST.test(file);
}

/** A call of `express()`. Its `names` are its variable and the functions around it. */
interface AppCall {
  location: Location;
  names: string[];
}

/** Finds the call of `express()` in each file that has one, except in tests. */
export function findAppFiles({ scripts }: AppProject): Map<string, AppCall> {
  const apps = new Map<string, AppCall>();
  for (const [file, text] of scripts) {
    if (isTest(file) || !NAMES_EXPRESS.test(text)) continue;
    Source.with(file, text, (source) => {
      const [app] = findApps(source);
      if (app)
        apps.set(file, { location: source.locate(source.start(app.call)), names: namesOf(app) });
    });
  }
  return apps;
}

function namesOf({ call, name }: ExpressApp): string[] {
  const names = name === undefined ? [] : [name];
  for (let node: ts.Node | undefined = call; node; node = node.parent as ts.Node | undefined) {
    const target = isAssignment(node) ? node.left : (node as ts.NamedDeclaration).name;
    if (target) names.push(target.getText().replace(/.*\./, ''));
  }
  return names;
}

/** Picks `--entry`, or else the file that is standardized already, or else the outermost app. */
export function chooseEntry(
  project: AppProject,
  apps: ReadonlyMap<string, AppCall>,
  { given, recorded }: { given?: string; recorded?: string },
): string {
  const { scripts } = project;
  if (given !== undefined) return checkedEntry(project, given);
  if (recorded !== undefined && scripts.has(recorded)) {
    const isSetUp = scripts.get(recorded)?.includes(markerText('MIDDLEWARE_SETUP', 'BEGIN'));
    if (isSetUp || apps.has(recorded)) return recorded;
  }
  const candidates = outermost(project, apps);
  const [only, second] = candidates.keys();
  if (only && !second) return only;
  if (only) {
    const problems = [...candidates].map(([file, { location }]) => {
      const message = `This is one of ${candidates.size} Express apps that could be the main one.`;
      const remedy = `To standardize it, add --entry ${file}`;
      return diagnostic('source/several-apps', location, message, remedy);
    });
    throw new StdgenError(problems, 2);
  }
  const framework = otherFrameworkOf(project, '.');
  const [message, remedy] = framework
    ? [
        `No file calls express(): this app is made with ${framework}, which stdgen does not support.`,
        'Only an app that calls express() itself can be standardized.',
      ]
    : [
        'No file in this folder calls express().',
        "Run this in the app's folder, or name its file with --entry FILE.",
      ];
  throw new StdgenError([diagnostic('source/no-app', undefined, message, remedy)], 2);
}

function outermost(
  { scripts }: AppProject,
  apps: ReadonlyMap<string, AppCall>,
): ReadonlyMap<string, AppCall> {
  if (apps.size < 2) return apps;
  // A test that mounts the app does not make it a sub-app.
  const sources = new Map([...scripts].filter(([file]) => !isTest(file)));
  const [table, graph] = [new RouteTable(sources), new ImportGraph(sources)];
  const unmounted = [...apps].filter(([file, { names }]) => !table.isMounted(file, names));
  // One that a script also serves without its parent may be the real one, inside a wrapper.
  const alone = [...sources]
    .filter(([, text]) => /\.listen\(|createServer\(/.test(text))
    .map(([file]) => graph.reachedFrom([file]))
    .filter((reached) => !unmounted.some(([file]) => reached.has(file)));
  const served = [...apps].filter(([file]) => alone.some((reached) => reached.has(file)));
  return unmounted.length > 0 ? new Map([...unmounted, ...served]) : apps;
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
