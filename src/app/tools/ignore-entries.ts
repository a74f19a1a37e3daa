// Adds ignore entries to the app's own configs, and takes them out again.
import path from 'node:path';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { relativePath } from '../../paths.js';
import type { Change } from '../../workspace/change.js';
import type { Folder } from '../../workspace/folder.js';
import { decode } from '../encoding.js';
import { REPORT_FILE } from '../walk.js';
import type { Tools } from './detect.js';
import { ignoreNeedsOf } from './ignore-needs.js';

/** The text that stdgen has inserted, by file. `isNewFile` if it had to create the file. */
export type IgnoreEntries = Map<string, { text: string; isNewFile: boolean }>;

export interface IgnorePlan {
  changes: Change[];
  diagnostics: Diagnostic[];
  entries: IgnoreEntries;
}

/** A pattern for the folder, in quotes or on a line of its own, shows that it is ignored. */
const NAMES_FOLDER =
  /(?<!from |require\()["']([\w./*-]*\/)?standards[/*]*["']|^([\w./*-]*\/)?standards[/*]*\r?$/m;

/** Takes the `earlier` entries out, and adds those that the tools need for `folder`. */
export function planIgnores(
  root: Folder,
  earlier: IgnoreEntries = new Map(),
  tools: Tools = {},
  folder = '',
): IgnorePlan {
  const plan: IgnorePlan = { changes: [], diagnostics: [], entries: new Map() };
  const needs = ignoreNeedsOf(tools);
  const pathsFrom = (file: string): string[] => {
    const from = path.resolve(root.absolute(), file, '..');
    return [folder, REPORT_FILE].map((each) => relativePath(from, root.absolute(each)));
  };
  for (const config of [tools.flatEslint, tools.biome]) {
    // Nothing outside the project is written, and no config is made up.
    if (
      config &&
      /^\.\.\/|package\.json$/.test(config.file) &&
      needs.delete(config.file) &&
      !NAMES_FOLDER.test(config.text)
    )
      plan.diagnostics.push(entryWanted(config.file, pathsFrom(config.file)));
  }
  for (const file of new Set([...earlier.keys(), ...needs.keys()])) {
    const before = root.read(file);
    const { text: current, encode } = decode(before ?? Buffer.of());
    const entry = earlier.get(file);
    const plain = entry ? current.replace(patternOf(entry.text), '') : current;
    const insert = NAMES_FOLDER.test(plain) ? undefined : needs.get(file);
    const paths = pathsFrom(file);
    if (insert && entry && plain !== current && entry.text.includes(paths[0] as string)) {
      plan.entries.set(file, entry);
      continue;
    }
    const added = insert?.(plain, paths, file);
    const text = added ? plain.slice(0, added.at) + added.text + plain.slice(added.at) : plain;
    const isNewFile = entry?.isNewFile ?? !before;
    if (added) plan.entries.set(file, { text: added.text, isNewFile });
    else if (insert) plan.diagnostics.push(entryWanted(file, paths));
    if (text === current) continue;
    plan.changes.push({ path: file, before, after: isNewFile && !text ? undefined : encode(text) });
  }
  return plan;
}

/** Matches the entry even after a formatter has changed its spaces, quotes and trailing commas. */
function patternOf(entry: string): RegExp {
  const tokens = (entry.replace(/^,/, '').match(/[\w./@-]+|\S/g) ?? []).map((token) => {
    if (/["']/.test(token)) return `["']`;
    return (/[\]}]/.test(token) ? ',?\\s*' : '') + token.replace(/\W/g, '\\$&');
  });
  const core = tokens.join('\\s*');
  // One comma goes with an item of a list, wherever that now stands in it.
  if (entry.endsWith('\n')) return new RegExp(`^${core}\\r?(\\n|$)`, 'm');
  return new RegExp(
    `,\\s*${core}|(?<=[[{(]\\s*)${core}\\s*,\\s*|(?<=[[{(])\\s*${core}\\s*(?=[\\]})])`,
  );
}

function entryWanted(file: string, paths: string[]): Diagnostic {
  const message = `A tool that ${file} sets up may check the generated files, and stdgen cannot add an ignore entry for it.`;
  const remedy = `Make it ignore ${paths.join(' and ')}.`;
  return diagnostic('app/ignore-entry', undefined, message, remedy);
}
