import { posix } from 'node:path';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { isRecord } from '../json.js';
import type { Change } from '../workspace/change.js';
import { parseJsonObject } from '../workspace/manifest.js';
import { decode } from './encoding.js';
import { addEntry, removeEntry } from './json-edit.js';
import type { AppProject } from './project.js';

const SECTIONS = ['dependencies', 'devDependencies'] as const;
const LOCK_FILES = { 'pnpm-lock.yaml': 'pnpm', 'yarn.lock': 'yarn', 'bun.lock': 'bun' };

export type Packages = Partial<Record<(typeof SECTIONS)[number], Record<string, string>>>;

/** What stdgen added to package.json: packages, and the sections that it had to create. */
export type Additions = Packages & { sections?: string[] };

export interface PackagePlan {
  changes: Change[];
  diagnostics: Diagnostic[];
  additions: Additions;
  added: string[];
}

export function dependenciesOf(data: Record<string, unknown>): Map<string, unknown> {
  return new Map(SECTIONS.flatMap((section) => Object.entries(recordOf(data[section]))));
}

export function majorOf(range: unknown): number | undefined {
  const major = typeof range === 'string' ? /^[\^~=v]*(\d+)/.exec(range)?.[1] : undefined;
  return major === undefined ? undefined : Number(major);
}

/** Removes the `earlier` additions and adds `wanted`. Keeps what the app had, changed or imports. */
export function planPackages(
  project: AppProject,
  file: string,
  earlier: Additions,
  wanted: Packages,
): PackagePlan {
  const plan: PackagePlan = { changes: [], diagnostics: [], additions: {}, added: [] };
  const needs = SECTIONS.flatMap((section) =>
    Object.entries(wanted[section] ?? {}).map(([name, range]) => ({ section, name, range })),
  );
  const before = project.root.read(file);
  const decoded = decode(before ?? Buffer.from('{}\n'));
  const location = project.root.start(file);
  const current = parseJsonObject(decoded.text);
  if (!current || SECTIONS.some((section) => section in current && !isRecord(current[section]))) {
    const message = 'It is not a valid package.json.';
    plan.diagnostics.push(diagnostic('workspace/bad-package', location, message, 'Fix it.'));
    return plan;
  }

  let { text } = decoded;
  const data = (): Record<string, unknown> => parseJsonObject(text) ?? {};
  const created = new Set(Array.isArray(earlier.sections) ? earlier.sections : []);
  for (const section of SECTIONS) {
    for (const [name, range] of Object.entries(recordOf(earlier[section]))) {
      if (recordOf(current[section])[name] !== range) continue;
      if (wanted[section]?.[name] === range)
        (plan.additions[section] ??= {})[name] = range as string;
      else if (!isImported(project, name)) text = removeEntry(text, [section], name);
    }
  }
  for (const { section, name, range } of needs) {
    const own = dependenciesOf(data()).get(name);
    if (own === undefined) {
      if (!(section in data())) {
        text = addEntry(text, [], section, '{}');
        created.add(section);
      }
      text = addEntry(text, [section], name, JSON.stringify(range));
      (plan.additions[section] ??= {})[name] = range;
      plan.added.push(name);
    } else if (section === 'dependencies' && (majorOf(own) ?? majorOf(range)) !== majorOf(range)) {
      const message = `The app has ${name} ${String(own)}; the standards are written for ${range}.`;
      const remedy = 'Move to that version, or test the app with the one that it has.';
      plan.diagnostics.push(diagnostic('app/package-version', location, message, remedy));
    }
  }
  for (const section of created) {
    if (Object.keys(recordOf(data()[section])).length === 0) text = removeEntry(text, [], section);
    else (plan.additions.sections ??= []).push(section);
  }
  if (text !== decoded.text) plan.changes.push({ path: file, before, after: decoded.encode(text) });
  return plan;
}

/** The install command of the package manager whose lock file the app has. */
export function installCommand(project: AppProject, packageFile: string): string {
  const found = Object.entries(LOCK_FILES).find(([name]) => project.nearest(name, packageFile));
  const folder = posix.dirname(packageFile);
  return `${folder === '.' ? '' : `cd ${folder} && `}${found?.[1] ?? 'npm'} install`;
}

function isImported({ scripts }: AppProject, typesOrName: string): boolean {
  const name = typesOrName.replace(/^@types\//, '').replaceAll('.', '\\.');
  const pattern = new RegExp(`\\b(from|import|require)\\s*\\(?\\s*["']${name}["'/]`);
  return [...scripts.values()].some((text) => pattern.test(text));
}

function recordOf(value: unknown): Record<string, unknown> {
  return isRecord(value) ? value : {};
}
