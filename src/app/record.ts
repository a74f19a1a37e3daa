import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { markerText } from '../inject/names.js';
import type { SpecData } from '../spec/changes.js';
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
import { GENERATED_MARK } from '../workspace/mark.js';
import { SPECS_DIR } from '../workspace/project.js';
import type { Additions } from './packages.js';
import type { AppProject } from './project.js';
import type { IgnoreEntries } from './tools/ignore-entries.js';
import { REPORT_FILE } from './walk.js';

const STANDARDS_DIR = 'standards';

/** The content of `standards/manifest.json`. Paths are relative to the project folder. */
export interface AppRecord {
  folder: string;
  entry: string;
  /** The fingerprint of each generated file. */
  generated: Map<string, string>;
  packageFile: string;
  additions: Additions;
  ignores: IgnoreEntries;
  /** What was applied, so that `check` can name what has changed. Older records lack it. */
  specs?: SpecData;
}

export function standardsFolderFor(entry: string): string {
  return posix.join(entry, '..', STANDARDS_DIR);
}

export function readRecord({ root, paths, scripts }: AppProject): AppRecord | undefined {
  // Also look beside the entry file, in case git ignores the standards folder.
  const candidates = [
    ...[...paths].filter((path) => `/${path}`.endsWith(`/${STANDARDS_DIR}/${MANIFEST}`)),
    ...[...scripts]
      .filter(([, text]) => text.includes(markerText('MIDDLEWARE_SETUP', 'BEGIN')))
      .map(([entry]) => manifestFile({ folder: standardsFolderFor(entry) })),
  ];
  const file = candidates.find((path) => root.read(path)?.includes(GENERATED_MARK));
  if (!file) return undefined;
  const folder = posix.dirname(file);
  const entries = [...(readManifest(root.child(folder))?.files ?? [])];
  const edited = entries.filter(([, { owner }]) => owner === 'shared');
  const [packageFile = 'package.json', shared] =
    edited.find(([path]) => posix.basename(path) === 'package.json') ?? [];
  const ignores = edited.flatMap(([path, { entries: { text, isNewFile } = {} }]) =>
    typeof text === 'string' ? [[path, { text, isNewFile: isNewFile === true }] as const] : [],
  );
  const specs = entries.find(([path]) => path === SPECS_DIR)?.[1];
  // Whatever the manifest lists, only the report and the standards folder may ever be deleted.
  const owned = entries.filter(
    ([path, { owner }]) =>
      owner === 'generated' && (path === REPORT_FILE || path.startsWith(`${folder}/`)),
  );
  return {
    folder,
    entry: entries.find(([, { owner }]) => owner === 'user')?.[0] ?? '',
    generated: new Map(owned.map(([path, { hash }]) => [path, hash])),
    packageFile,
    additions: (shared?.entries ?? {}) as Additions,
    ignores: new Map(ignores),
    specs: specs?.base === undefined ? undefined : parseJsonObject(specs.base),
  };
}

export function manifestFile({ folder }: Pick<AppRecord, 'folder'>): string {
  return `${folder}/${MANIFEST}`;
}

/** The change to the manifest, or none if it has this content in any formatting. */
export function recordChanges(root: Folder, record: AppRecord): Change[] {
  const files: Manifest['files'] = new Map();
  for (const [file, hash] of record.generated) files.set(file, { owner: 'generated', hash });
  files.set(record.entry, { owner: 'user', hash: '' });
  files.set(record.packageFile, { owner: 'shared', hash: '', entries: record.additions });
  for (const [file, entries] of record.ignores)
    files.set(file, { owner: 'shared', hash: '', entries });
  if (record.specs) {
    files.set(SPECS_DIR, { owner: 'spec', hash: '', base: JSON.stringify(record.specs) });
  }
  const text = manifestText({ tool: TOOL_VERSION, standardized: true, files });
  const path = manifestFile(record);
  const before = root.read(path);
  const isSame = isDeepStrictEqual(parseJsonObject(before ?? ''), parseJsonObject(text));
  return isSame ? [] : [{ path, before, after: Buffer.from(text) }];
}
