import { posix } from 'node:path';
import type { Files } from '../../files.js';
import { importPath } from '../../paths.js';
import { cached } from '../cached.js';
import {
  destinationOf,
  DIVISIBLE_CLASSES,
  INDEX_FILE,
  MERGED,
  PUBLIC_EXPORTS,
  PUBLIC_FILES,
} from './layout.js';
import { readModule, type Binding, type Declaration, type Module } from './module.js';
import { Usage } from './usage.js';

/**
 * Cuts the templates down to what the app uses, and merges the small ones. A bundler cannot do it,
 * as the result must still be readable TypeScript. `exports` are those that it needs of the index.
 */
export function link(templates: Files, exports: readonly string[]): Files {
  const text = cached(['link', [...templates], exports], () =>
    JSON.stringify([...linked(templates, exports)]),
  );
  return new Map(JSON.parse(text) as [string, string][]);
}

function linked(templates: Files, exports: readonly string[]): Files {
  const modules = new Map(
    [...templates].map(([file, text]) => [file, readModule(file, text, DIVISIBLE_CLASSES)]),
  );
  const usage = new Usage(modules);
  for (const name of [...PUBLIC_EXPORTS, ...exports]) usage.addExport(INDEX_FILE, name);
  for (const file of PUBLIC_FILES) {
    for (const name of exportsOf(modules.get(file))) usage.addExport(file, name);
  }
  const destinations = new Set([...modules.keys()].map(destinationOf));
  const files = [...destinations].map((file) => {
    const sources = (MERGED[file] ?? [file]).flatMap((source) => modules.get(source) ?? []);
    const others = [...modules.values()].filter((module) => !sources.includes(module));
    const imported = usedBindings(others, usage, 'imports', 'reexports')
      .filter(([, { from }]) => destinationOf(from) === file)
      .map(([, { name }]) => name);
    const isPublic = file === INDEX_FILE || PUBLIC_FILES.includes(file);
    return [file, textOf(file, sources, usage, (name) => isPublic || imported.includes(name))];
  });
  return new Map(files.filter((entry): entry is [string, string] => entry[1] !== ''));
}

function exportsOf(module: Module | undefined): string[] {
  const declared = module?.declarations.filter(({ isExported }) => isExported) ?? [];
  return [...declared.flatMap(({ names }) => names), ...(module?.reexports.keys() ?? [])];
}

function usedBindings(
  modules: Module[],
  usage: Usage,
  ...kinds: ('imports' | 'reexports')[]
): [local: string, binding: Binding][] {
  const all = modules.flatMap((module) => kinds.flatMap((kind) => [...module[kind]]));
  return all.filter(([, binding]) => usage.has(binding));
}

function textOf(
  file: string,
  sources: Module[],
  usage: Usage,
  isNeeded: (name: string) => boolean,
): string {
  const declarations = sources.flatMap((each) => each.declarations).filter((d) => usage.has(d));
  if (declarations.length === 0) return '';
  const code = declarations.map(({ comments, names, isExported, text, members }: Declaration) => {
    const kept = members?.filter((member) => usage.has(member)).map((member) => member.text);
    const keyword = isExported && names.some(isNeeded) ? 'export ' : '';
    const gap = comments.startsWith('\n') ? '' : '\n\n';
    return gap + comments + keyword + text + (kept ? `${kept.join('')}\n}` : '');
  });
  return [
    sources.length === 1 ? sources[0]?.heading : '',
    ...statementsFor('import', file, usedBindings(sources, usage, 'imports')),
    '\n',
    ...statementsFor('export', file, usedBindings(sources, usage, 'reexports')),
    ...code,
    '\n',
  ]
    .join('')
    .replace(/\n{3,}/g, '\n\n');
}

/** One statement for each module: Node's own first, then packages, then files. */
function statementsFor(keyword: string, file: string, bindings: [string, Binding][]): string[] {
  const bySpecifier = new Map<string, Map<string, Binding>>();
  for (const [local, binding] of bindings) {
    const { from } = binding;
    if (destinationOf(from) === file) continue;
    const specifier = from.endsWith('.ts')
      ? importPath(posix.dirname(file), destinationOf(from).replace(/ts$/, 'js'))
      : from;
    const names = bySpecifier.get(specifier) ?? new Map<string, Binding>();
    // What one module imports as a value is not only a type.
    if (names.get(local)?.isType !== false) names.set(local, binding);
    bySpecifier.set(specifier, names);
  }
  const rank = (from: string): number => (from.startsWith('node:') ? 0 : from[0] === '.' ? 2 : 1);
  return [...bySpecifier]
    .sort(([one], [other]) => rank(one) - rank(other))
    .map(([specifier, names]) => `${keyword} ${clauseOf([...names])} from '${specifier}';\n`);
}

function clauseOf(names: [local: string, binding: Binding][]): string {
  const onlyTypes = names.every(([, { isType }]) => isType);
  const [main] =
    names.find(([, { name, from }]) => name === 'default' && !from.endsWith('.ts')) ?? [];
  const entries = names
    .filter(([local]) => local !== main)
    .map(([local, { name, isType }]) => {
      const entry = name === local ? name : `${name} as ${local}`;
      return isType && !onlyTypes ? `type ${entry}` : entry;
    });
  const list = entries.length > 0 ? `{ ${entries.join(', ')} }` : undefined;
  return (onlyTypes ? 'type ' : '') + [main, list].filter(Boolean).join(', ');
}
