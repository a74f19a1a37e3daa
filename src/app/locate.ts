import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';
import type { Folder } from '../workspace/folder.js';
import { dialectOf, type Dialect } from './dialect.js';
import { chooseEntry, findAppFiles } from './discover.js';
import { membersOf, type Membership } from './membership.js';
import { AppProject } from './project.js';
import { readRecord, type AppRecord } from './record.js';
import { toolsOf, type Tools } from './tools/detect.js';

export interface EntryOption {
  /** The file that calls `express()`, from the project folder. Needed if there are several. */
  entry?: string;
}

export interface LocatedApp extends Membership {
  project: AppProject;
  entry: string;
  /** Where `express()` is called. */
  location: Location;
  dialect: Dialect;
  tools: Tools;
  record: AppRecord | undefined;
  /** Where the app's other files call `express()`. */
  subApps: Location[];
}

export function locateApp(root: Folder, { entry: given }: EntryOption): LocatedApp {
  const project = new AppProject(root);
  const record = readRecord(project);
  const apps = findAppFiles(project);
  const entry = chooseEntry(project, apps, { given, recorded: record?.entry });
  if (record && record.entry !== entry && apps.has(record.entry)) {
    const message = `The app in ${record.entry} has the standards of this project already.`;
    const remedy =
      'Run "stdgen remove-standards --app" first, or give each app a project folder of its own.';
    throw new StdgenError([diagnostic('app/other-entry', undefined, message, remedy)], 2);
  }
  const membership = membersOf(project, entry, apps.keys());
  const dialect = dialectOf(project, entry, membership.members);
  const location = apps.get(entry)?.location ?? root.start(entry);
  const subApps = [...apps.values()]
    .map((each) => each.location)
    .filter(({ file }) => file !== entry && membership.members.has(file));
  const tools = toolsOf(project, entry);
  return { ...membership, project, entry, location, dialect, tools, record, subApps };
}
