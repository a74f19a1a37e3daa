import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { TOOL_VERSION } from '../tool.js';
import type { Change } from '../workspace/change.js';
import type { Folder } from '../workspace/folder.js';
import {
  MANIFEST,
  manifestText,
  parseJsonObject,
  readManifest,
  type Manifest,
} from '../workspace/manifest.js';
import type { Additions } from './packages.js';
import { isGenerated, type AppProject } from './project.js';

export const REPORT_FILE = 'standardization-report.yaml';

const STANDARDS_DIR = 'standards';

/** What a run has given an app, as `standards/manifest.json` keeps it. Paths are the project's. */
export interface AppRecord {
  folder: string;
  entry: string;
  /** The fingerprint of each file that is ours. */
  generated: Map<string, string>;
  packageFile: string;
  additions: Additions;
}

export function standardsFolderFor(entry: string): string {
  return posix.join(entry, '..', STANDARDS_DIR);
}

export function readRecord({ root, paths }: AppProject): AppRecord | undefined {
  const file = [...paths].find(
    (path) =>
      `/${path}`.endsWith(`/${STANDARDS_DIR}/${MANIFEST}`) &&
      isGenerated(root.read(path)?.toString().replace('\n', '') ?? '') &&
      !belongsToInnerProject(paths, path),
  );
  if (!file) return undefined;
  const folder = posix.dirname(file);
  const entries = [...(readManifest(root.child(folder))?.files ?? [])];
  const [packageFile = 'package.json', shared] =
    entries.find(([, e]) => e.owner === 'shared') ?? [];
  // Whatever a manifest says, nothing outside these two places is ever ours to delete.
  const ours = entries.filter(
    ([path, { owner }]) =>
      owner === 'generated' && (path === REPORT_FILE || path.startsWith(`${folder}/`)),
  );
  return {
    folder,
    entry: entries.find(([, { owner }]) => owner === 'user')?.[0] ?? '',
    generated: new Map(ours.map(([path, { hash }]) => [path, hash])),
    packageFile,
    additions: (shared?.entries ?? {}) as Additions,
  };
}

/** A folder that has a report of its own was standardized as a project of its own. */
function belongsToInnerProject(paths: ReadonlySet<string>, file: string): boolean {
  for (let folder = posix.dirname(file); folder !== '.'; folder = posix.dirname(folder)) {
    if (paths.has(`${folder}/${REPORT_FILE}`)) return true;
  }
  return false;
}

export function manifestFile({ folder }: Pick<AppRecord, 'folder'>): string {
  return `${folder}/${MANIFEST}`;
}

/** Nothing if the manifest says this already, in whatever layout. */
export function recordChanges(root: Folder, record: AppRecord): Change[] {
  const files: Manifest['files'] = new Map();
  for (const [file, hash] of record.generated) files.set(file, { owner: 'generated', hash });
  files.set(record.entry, { owner: 'user', hash: '' });
  files.set(record.packageFile, { owner: 'shared', hash: '', entries: record.additions });
  const text = manifestText({ tool: TOOL_VERSION, standardized: true, files });
  const path = manifestFile(record);
  const before = root.read(path);
  const isSame = isDeepStrictEqual(parseJsonObject(before ?? ''), parseJsonObject(text));
  return isSame ? [] : [{ path, before, after: Buffer.from(text) }];
}
