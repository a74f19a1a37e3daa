import { isDeepStrictEqual } from 'node:util';
import type { Service } from '../model/service.js';
import { valueOf } from '../model/standards/deferred-values.js';
import { scopeCovers } from '../model/standards/selection.js';
import { CodeModule } from '../standards/code-module.js';
import { Deferred } from '../standards/deferred.js';
import type { AppliedStandard, BreakingRule } from '../standards/standard.js';
import { forConfig } from '../standards/view.js';
import { aligned, finding, fromTo, keyed, missingFrom } from './change.js';
import type { Finding, OperationPair } from './change.js';

type Test = (before: unknown, after: unknown) => boolean;

const listOf = (value: unknown): unknown[] => [value ?? []].flat();
const lostEntry: Test = (before, after) => missingFrom(listOf(after), listOf(before)).length > 0;

const RULES: Record<Extract<BreakingRule, string>, Test> = {
  changed: (before, after) => before !== after,
  changed_ignoring_case: (before, after) => `${before}`.toLowerCase() !== `${after}`.toLowerCase(),
  entry_removed: lostEntry,
  // For an allow list, which allows anything while it is unset.
  restricted: (before, after) =>
    after !== undefined && (before === undefined || lostEntry(before, after)),
  lowered: (before, after) => !(Number(after) >= Number(before)),
};

/** The changes that affect the whole service. */
export function compareStandards(before: Service, after: Service): Finding[] {
  const found = [...standardsOf(before, after)].flatMap(([id, old, fresh]) => {
    const { added = false, removed = false } = (fresh ?? old)?.standard.breaking ?? {};
    if (!old) return [finding('standard', added, `The standard ${id} was added`)];
    if (!fresh) return [finding('standard', removed, `The standard ${id} was removed`)];
    return [compareConfig, compareDefinitions, comparePaths].flatMap((compare) =>
      compare(id, old, fresh),
    );
  });
  const [was, is] = [sharedOrder(before, after), sharedOrder(after, before)];
  if (was === is) return found;
  return [...found, finding('standard', false, `The standards now run in the order ${is}`)];
}

/** Returns a function that finds the standards an operation gained or lost. */
export function scopeComparison(
  before: Service,
  after: Service,
): (pair: OperationPair) => Finding[] {
  const standards = [...standardsOf(before, after)];
  return ([old, fresh]) =>
    standards.flatMap(([id, was, is]) => {
      // A change of access is reported as such.
      if (!was || !is || is.standard.scope === 'access') return [];
      const applies = scopeCovers(is.scope, fresh.id);
      if (applies === scopeCovers(was.scope, old.id)) return [];
      const breaking = is.standard.breaking?.[applies ? 'added' : 'removed'] ?? false;
      return [finding('standard', breaking, `${id} ${applies ? 'now' : 'no longer'} applies`)];
    });
}

function standardsOf(
  before: Service,
  after: Service,
): ReturnType<typeof aligned<string, AppliedStandard>> {
  const idOf = ({ standard }: AppliedStandard): string => standard.id;
  return aligned(keyed(before.standards, idOf), keyed(after.standards, idOf));
}

function compareConfig(id: string, before: AppliedStandard, after: AppliedStandard): Finding[] {
  const entriesOf = ({ config }: AppliedStandard): Map<string, unknown> =>
    new Map(Object.entries(config));
  return [...aligned(entriesOf(before), entriesOf(after))]
    .filter(([, old, fresh]) => !isDeepStrictEqual(old, fresh))
    .map(([key, old, fresh]) => {
      const rule = after.standard.breaking?.config?.[key];
      const test = typeof rule === 'string' ? RULES[rule] : rule;
      const breaking = test?.(byDefault(old), byDefault(fresh)) ?? false;
      return finding('standard', breaking, `${id}: ${key} ${changeOf(old, fresh)}`);
    });
}

/** An own standard can itself change. The same config on both sides shows only that. */
function compareDefinitions(
  id: string,
  before: AppliedStandard,
  after: AppliedStandard,
): Finding[] {
  const config = { ...before.config, ...after.config };
  const headersOf = (
    { standard: { headers } }: AppliedStandard,
    kind: 'required' | 'response',
  ): string[] =>
    (forConfig<string[]>(headers?.[kind], config) ?? []).map((name) => name.toLowerCase());
  const required = missingFrom(headersOf(before, 'required'), headersOf(after, 'required'));
  const dropped = missingFrom(headersOf(after, 'response'), headersOf(before, 'response'));
  // Both sides share a built-in standard's descriptor, so its code need not be read.
  const hasOtherCode =
    before.standard !== after.standard &&
    !isDeepStrictEqual(before.standard.code?.(), after.standard.code?.());
  return [
    ...required.map((name) => finding('standard', true, `${id} now requires the header ${name}`)),
    ...dropped.map((name) => finding('standard', true, `${id} no longer sends the header ${name}`)),
    ...(hasOtherCode ? [finding('standard', false, `${id} has other code`)] : []),
  ];
}

function changeOf(before: unknown, after: unknown): string {
  if (before instanceof CodeModule && after instanceof CodeModule) {
    return `has other ${isDeepStrictEqual(before.schemas, after.schemas) ? 'code' : 'schemas'}`;
  }
  const shown = (value: unknown): unknown => (value instanceof CodeModule ? '*.ts' : value);
  return fromTo(shown(before), shown(after));
}

/** A variable is compared by its default or, without one, by its `${NAME}` text. */
function byDefault(value: unknown): unknown {
  if (value instanceof Deferred) return valueOf(value) ?? value.text;
  return Array.isArray(value) ? value.map(byDefault) : value;
}

/** Paths also select hand-written routes, which are not among the operations. */
function comparePaths(id: string, before: AppliedStandard, after: AppliedStandard): Finding[] {
  const [old, fresh] = [before.scope.paths, after.scope.paths];
  const { breaking = {} } = after.standard;
  const effects = [
    ['added', 'now includes', missingFrom(old.include, fresh.include)],
    ['added', 'no longer excludes', missingFrom(fresh.exclude, old.exclude)],
    ['removed', 'no longer includes', missingFrom(fresh.include, old.include)],
    ['removed', 'now excludes', missingFrom(old.exclude, fresh.exclude)],
  ] as const;
  return effects
    .filter(([, , paths]) => paths.length > 0)
    .map(([effect, words, paths]) =>
      finding('standard', breaking[effect] ?? false, `${id} ${words} ${paths.join(', ')}`),
    );
}

function sharedOrder(service: Service, other: Service): string {
  const ids = new Set(other.standards.map(({ standard }) => standard.id));
  return service.standards
    .map(({ standard }) => standard.id)
    .filter((id) => ids.has(id))
    .join(', ');
}
