import { posix } from 'node:path';
import { ImportGraph } from '../inject/import-graph.js';
import type { Skipped } from '../inject/index.js';
import { isTest } from './discover.js';
import type { AppProject } from './project.js';

const BROWSER = /(^|\/)(public|static|assets|www|wwwroot|frontend|client|browser)\//;
const SERVER =
  /(^|\/)(routes?|routers?|controllers?|handlers?|api)\/(.*\/)?(public|static|assets|client)\//;
const LIKE_A_SEND =
  /\b(?:res|resp|response|status\([^()]*\))\s*\.(?:jsonp?|send)\((?![)'"`])|\b\w{1,3}\.json\((?!\))/;

export interface Membership {
  members: Set<string>;
  /** Files that seem to send JSON but are not known to serve this app. */
  skipped: Skipped[];
}

/**
 * Finds the scripts that belong to the app in `entry`: those that it imports and, since routes are
 * often loaded by listing a folder, any other script that does not clearly belong elsewhere.
 */
export function membersOf(project: AppProject, entry: string, apps: Iterable<string>): Membership {
  const { scripts } = project;
  const graph = new ImportGraph(scripts);
  const starters = [...scripts.keys()].filter(
    (file) => !isTest(file) && graph.importsOf(file).includes(entry),
  );
  const reached = graph.reachedFrom([entry, ...starters]);
  const otherApps = [...apps].filter((file) => !reached.has(file));
  const ofOtherApps = graph.reachedFrom(otherApps);
  const otherFolders = otherApps
    .map((file) => `${posix.dirname(file)}/`)
    .filter((folder) => folder !== './' && !entry.startsWith(folder));
  const ownPackage = project.packageOf(entry);
  const isTypeScript = (file: string): boolean => /tsx?$/.test(file);

  const reasonToSkip = (file: string): string | undefined => {
    if (ofOtherApps.has(file) || otherFolders.some((folder) => file.startsWith(folder))) {
      return 'the file belongs to another app';
    }
    if (project.packageOf(file) !== ownPackage) return 'the file belongs to another package';
    if (isTypeScript(file) === isTypeScript(entry)) return undefined;
    return "the file is not in the app's language, and the app does not import it";
  };

  const result: Membership = { members: new Set(), skipped: [] };
  for (const [file, text] of scripts) {
    const isImported = reached.has(file);
    const inPackage = posix.relative(ownPackage, file);
    if (!isImported && (isTest(file) || (BROWSER.test(inPackage) && !SERVER.test(file)))) continue;
    const reason = isImported ? undefined : reasonToSkip(file);
    const send = reason ? LIKE_A_SEND.exec(text) : undefined;
    if (!reason) result.members.add(file);
    else if (send) {
      result.skipped.push({ file, line: text.slice(0, send.index).split('\n').length, reason });
    }
  }
  return result;
}
