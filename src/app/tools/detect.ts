// Finds the app's linter and formatter. Their configs are searched as text, and never run.
import fs from 'node:fs';
import path from 'node:path';
import type { Style } from '../../inject/index.js';
import { relativePath } from '../../paths.js';
import { parseJsonObject } from '../../workspace/manifest.js';
import { dependenciesOf, majorOf } from '../packages.js';
import type { AppProject } from '../project.js';

export interface Config {
  /** From the project folder, which it may be above. */
  file: string;
  text: string;
}

export interface Tools {
  flatEslint?: Config;
  legacyEslint?: Config;
  /** `isForced` if a script passes `--config`, which Prettier then uses for every folder. */
  prettier?: Config & { isForced: boolean };
  biome?: Config & { major: number };
  /** The width of an indent, if a formatter's config states it. */
  tabWidth?: number;
  /** Undefined if there is none of them. */
  style?: Style;
}

export function toolsOf(project: AppProject, entry: string): Tools {
  const root = project.root.absolute();
  const files = foldersAbove(path.join(root, entry), root).flatMap((folder) =>
    fs.readdirSync(folder).map((name) => path.join(folder, name)),
  );
  const findAll = (name: RegExp): Config[] =>
    files
      .filter((file) => name.test(path.basename(file)) && fs.existsSync(file))
      .filter((file) => fs.statSync(file).isFile())
      .map((file) => ({ file: relativePath(root, file), text: fs.readFileSync(file, 'utf8') }));
  const packages = findAll(/^package\.json$/);
  const ranges = new Map(
    packages.toReversed().flatMap(({ text }) => [...dependenciesOf(parseJsonObject(text) ?? {})]),
  );
  const inPackage = (pattern: RegExp): Config | undefined =>
    packages.find(({ text }) => pattern.test(text));

  const [flatEslint] = findAll(/^eslint\.config\.[cm]?[jt]s$/);
  const legacyEslint = findAll(/^\.eslintrc/)[0] ?? inPackage(/"eslintConfig"\s*:/);
  const prettier = findAll(/^\.prettierrc|^prettier\.config\./)[0] ?? inPackage(/"prettier"\s*:/);
  const biome = findAll(/^biome\.jsonc?$/)[0] ?? inPackage(/"@biomejs\/biome"\s*:/);
  const tools: Tools = {
    flatEslint,
    legacyEslint,
    prettier: prettier && { ...prettier, isForced: !!inPackage(/prettier [^"]*--config\b/) },
    biome: biome && { ...biome, major: majorOf(ranges.get('@biomejs/biome')) ?? 2 },
  };
  const settings = [flatEslint ?? legacyEslint, prettier, biome, findAll(/^\.editorconfig$/)[0]]
    .map((config) => config?.text)
    .join('\n');
  const tabWidth = Number(/(?:tabWidth|indentWidth)\W+(\d)/.exec(settings)?.[1]) || undefined;
  return { ...tools, tabWidth, style: styleOf(tools, settings) };
}

/** The folders around `file`, nearest first, up to its repository's, or else the project's. */
function foldersAbove(file: string, root: string): string[] {
  const folders: string[] = [];
  for (let folder = path.dirname(file); ; folder = path.dirname(folder)) {
    folders.push(folder);
    if (fs.existsSync(path.join(folder, '.git'))) return folders;
    if (folder === path.dirname(folder)) return folders.slice(0, folders.indexOf(root) + 1);
  }
}

function styleOf(tools: Tools, settings: string): Style | undefined {
  const { flatEslint, legacyEslint, prettier, biome } = tools;
  const eslint = (flatEslint ?? legacyEslint)?.text;
  if (eslint === undefined && !prettier && !biome) return undefined;
  const names = (['prettier', 'biome'] as const).filter((name) => tools[name]);
  const [, width = 80] = /(?:printWidth|lineWidth|max_line_length)\W+(\d+)/.exec(settings) ?? [];
  return {
    formatter: names[0] && { names, width: Number(width) },
    maxLength: maxLengthIn(eslint ?? ''),
    sortsImports: !!biome || /sort|alphabetize|organize-imports|perfectionist|antfu/.test(settings),
  };
}

function maxLengthIn(config: string): Style['maxLength'] {
  const [, rule = 'max-len', setting] =
    /((?:@?[\w/]+\/)?max-len)["']?\s*:(.{0,200})/s.exec(config) ?? [];
  // eslint-config-prettier turns the rule off.
  const isAirbnb = config.includes('airbnb') && !config.includes('prettier');
  if (setting === undefined)
    return isAirbnb ? { rule, limit: 100, ignoresStrings: true } : undefined;
  if (/^\W*(off|0)\b/.test(setting)) return undefined;
  const [options = ''] = setting.split(']');
  const limit = Number(/\b\d{2,}\b/.exec(options)?.[0] ?? (isAirbnb ? 100 : 80));
  return { rule, limit, ignoresStrings: /ignoreStrings\W+true/.test(options) };
}
