// Collects the locks and waivers of a spec and of what it extends. The model judges them.
import path from 'node:path';
import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { entryOf, isContainer, isRecord, type Mapping } from '../json.js';
import { isModulePath } from '../standards/code-module.js';
import { mergeWithBases, type Layer } from './extends.js';
import { lockRuleProblems } from './lock-rules.js';
import { entriesIn, mergeSpecs } from './merge.js';
import type { OwnStandard } from './own/standards.js';
import { documentOf, positionOf, setEntry } from './reader/positions.js';
import { toDiagnostics, violationsOf } from './shape/validate.js';
import type { SpecSource } from './source.js';
import type { Clause, Clauses, SpecDocument } from './types.js';

type Unchecked = SpecDocument<unknown>;

interface Context {
  /** The project's spec, with all that it extends. */
  merged: Mapping;
  standards: readonly OwnStandard[];
  source: SpecSource;
}

const WAIVER_KEYS = ['id', 'enabled', 'config', 'applies_to', 'waiver'];
const LOCK_KEYS = ['id', 'enabled', 'config', 'applies_to', 'locked', 'overridable'];

/** `recorded` come from the specs that a merged spec no longer names. */
export function readClauses(
  top: Layer,
  recorded: Unchecked[],
  standards: readonly OwnStandard[],
  source: SpecSource,
): { clauses?: Clauses; diagnostics: Diagnostic[] } {
  const context = { merged: mergeWithBases(top), standards, source };
  const inherited = [...recorded, ...top.bases.flatMap((base) => clausesOf(base, context))];
  const own = clausesOf(top, context);
  const malformed = [...inherited, ...own].flatMap(shapeProblems);
  if (hasErrors(malformed)) return { diagnostics: malformed };
  const clauses = { inherited, own } as Clauses;
  return { clauses, diagnostics: lockRuleProblems(top, clauses) };
}

/** What a lock requires once a waiver has changed it. */
export function withWaiver(lock: Clause, waiver: Clause): Clause {
  return mergeSpecs([lock, waiver]) as unknown as Clause;
}

/**
 * A waiver covers only what its own spec states. A lock also holds what its spec inherits, but
 * nothing from a spec that merely stands beside it in an `extends` list.
 */
function clausesOf(layer: Layer, context: Context): Unchecked[] {
  const { data, root } = layer.document;
  const clause = (spec: Mapping, id: unknown, keys: string[]): Unchecked => {
    const entry = entryIn(spec, id);
    const position = positionOf(entry, 'id');
    const [terms, list] = [pick(spec, ['composition_order']), []];
    setEntry(list, 0, pick(entry, keys), position);
    setEntry(terms, 'transformations', list, position);
    const ids = ownStandardsIn(spec, context);
    if (ids.length > 0) terms.standards = ids;
    const files = sameFiles(entry, entryIn(context.merged, id), context.source);
    if (files) terms.same_files = files;
    return documentOf(terms, root);
  };
  let inherited: Mapping | undefined;
  return entriesIn(data).flatMap(({ id, waiver, locked, overridable }) => {
    const clauses = waiver === undefined ? [] : [clause(data, id, WAIVER_KEYS)];
    if (locked === undefined && overridable === undefined) return clauses;
    inherited ??= mergeWithBases(layer);
    const { locked: isLocked = false } = entryIn(inherited, id);
    return isLocked === false ? clauses : [...clauses, clause(inherited, id, LOCK_KEYS)];
  });
}

function entryIn(spec: Mapping, id: unknown): Mapping {
  return entriesIn(spec).find((entry) => entry.id === id) ?? {};
}

function pick(mapping: Mapping, keys: string[]): Mapping {
  const picked: Mapping = {};
  for (const key of keys.filter((each) => Object.hasOwn(mapping, each))) {
    setEntry(picked, key, mapping[key], positionOf(mapping, key));
  }
  return picked;
}

/** A path is relative to the spec that states it, so the same text may name another file. */
function targetOf(container: unknown, key: string, source: SpecSource): string | undefined {
  const name = entryOf(container, key);
  const spec = isContainer(container) && positionOf(container, key)?.source.file;
  if (!spec || typeof name !== 'string') return undefined;
  return source.target(path.posix.join(spec, '..', name.replaceAll('\\', '/')));
}

function ownStandardsIn({ standards: paths }: Mapping, { standards, source }: Context): string[] {
  return Object.keys(paths ?? []).flatMap((index) => {
    const folder = targetOf(paths, index, source);
    const isThere = ({ standard }: OwnStandard): boolean =>
      source.target(path.posix.dirname(standard.locate?.([]).file ?? '')) === folder;
    return standards.find(isThere)?.standard.id ?? [];
  });
}

function sameFiles(entry: Mapping, inUse: Mapping, source: SpecSource): Clause['same_files'] {
  const fileAt = ({ config }: Mapping, key: string): string | undefined =>
    isModulePath(entryOf(config, key)) ? targetOf(config, key, source) : undefined;
  const keys = Object.keys(entry.config ?? {}).filter((key) => fileAt(entry, key));
  if (keys.length === 0) return undefined;
  return Object.fromEntries(keys.map((key) => [key, fileAt(entry, key) === fileAt(inUse, key)]));
}

/** Only the merged spec has been validated, and a later spec may hide a bad value from that. */
function shapeProblems(clause: Unchecked): Diagnostic[] {
  const entry = entriesIn(clause.data)[0];
  // The config of a disabled entry is not checked, and a lock's is only compared.
  const transformations = [{ ...entry, enabled: false }];
  const stated = pick(isRecord(clause.data) ? clause.data : {}, ['composition_order', 'standards']);
  const violations = violationsOf('transformations', { ...stated, transformations });
  const until = entryOf(entry?.waiver, 'until');
  if (violations.length > 0 || typeof until !== 'string' || isDate(until)) {
    return toDiagnostics(violations, clause);
  }
  const location = clause.locate(['transformations', 0, 'waiver', 'until']);
  const message = `until must be a date, and is ${JSON.stringify(until)}.`;
  const remedy = 'Write the last day of the waiver as YYYY-MM-DD.';
  return [diagnostic('spec/invalid-value', location, message, remedy)];
}

function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
}
