import { isAlias, isMap, isScalar, isSeq } from 'yaml';
import type { Alias, ParsedNode, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { Code } from '../../diagnostics/catalogue.js';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { SourceText } from '../../diagnostics/source-text.js';
import { isRecord, type Mapping } from '../../json.js';
import { HeapWatch, outOfMemory } from './heap.js';
import { MAX_PROBLEMS, type Limits } from './limits.js';
import { positionOf, setEntry } from './positions.js';
import { tooDeep } from './syntax.js';

/** Rounding these is harmless, as with the `maximum` of an int64: no such value gets through. */
const BOUND = /^(exclusiveM|m)(in|ax)(imum|Length|Items|Properties)$/;

class FatalError extends Error {
  constructor(readonly problem: Diagnostic) {
    super(problem.message);
  }
}

/** Converts YAML nodes to JSON data with positions. Aliases are copied, so no value is shared. */
export function toData(
  root: ParsedNode,
  source: SourceText,
  limits: Limits,
): { data?: unknown; diagnostics: Diagnostic[] } {
  const reader = new DataReader(source, limits);
  try {
    return { data: reader.read(root, 0), diagnostics: reader.diagnostics };
  } catch (error) {
    if (!(error instanceof FatalError)) throw error;
    return { diagnostics: [...reader.diagnostics, error.problem] };
  }
}

class DataReader {
  readonly diagnostics: Diagnostic[] = [];
  readonly #anchors = new Map<string, ParsedNode>();
  readonly #targets = new Map<Alias, ParsedNode>();
  readonly #heap = new HeapWatch();
  readonly #counts = new Map<Code, number>();
  /** The outermost alias that is being expanded. */
  #expanding?: Alias.Parsed;
  #aliasedValues = 0;

  constructor(
    private readonly source: SourceText,
    private readonly limits: Limits,
  ) {}

  read(node: ParsedNode | null, depth: number, key = ''): unknown {
    if (!node) return null;
    if (depth > this.limits.depth) {
      const { range } = this.#expanding ?? node;
      throw new FatalError(tooDeep(this.source, range[0], this.limits.depth));
    }
    if (this.#expanding && ++this.#aliasedValues > this.limits.aliasedValues) {
      const message = `Aliases add more than the limit of ${this.limits.aliasedValues} values.`;
      const remedy = 'Use fewer aliases inside aliased values.';
      throw new FatalError(this.#problem('spec/limit', this.#expanding, message, remedy));
    }
    if (this.#heap.isFull()) throw new FatalError(outOfMemory(this.source, node.range[0]));
    if (isAlias(node)) return this.#alias(node, depth);
    if (node.anchor && !this.#expanding) this.#anchors.set(node.anchor, node);
    if (isMap(node)) return this.#mapping(node, depth + 1);
    if (isSeq(node)) return this.#list(node, depth + 1);
    if (typeof node.value === 'number' && !Number.isFinite(node.value)) {
      const message = `${node.source} is not a number that JSON can represent.`;
      this.#report('spec/invalid-value', node, message, 'Use a finite number, or add quotes.');
      return 0;
    }
    if (isRounded(node) && !BOUND.test(key)) {
      const message = `${node.source} is too large to represent exactly, and is read as ${String(node.value)}.`;
      this.#report('spec/rounded-number', node, message, 'Make it a string, in quotes.');
    }
    return node.value;
  }

  #alias(alias: Alias.Parsed, depth: number): unknown {
    const target = this.#targets.get(alias) ?? this.#anchors.get(alias.source);
    if (!target || alias.range[0] < target.range[1]) {
      const cause = target ? 'is inside the value that it names' : 'has no anchor above it';
      const remedy = `Define &${alias.source} earlier, or put a value that starts with * in quotes.`;
      const message = `The alias *${alias.source} ${cause}.`;
      throw new FatalError(this.#problem('spec/syntax', alias, message, remedy));
    }
    this.#targets.set(alias, target);
    const outer = this.#expanding;
    this.#expanding ??= alias;
    const value = this.read(target, depth);
    this.#expanding = outer;
    return value;
  }

  #list(node: YAMLSeq.Parsed, depth: number): unknown[] {
    const list: unknown[] = [];
    for (const item of node.items) {
      const position = { source: this.source, key: item.range[0], value: item.range[0] };
      setEntry(list, list.length, this.read(item, depth), position);
    }
    return list;
  }

  #mapping(node: YAMLMap.Parsed, depth: number): Mapping {
    const mapping: Mapping = {};
    const written = new Map<string, number>();
    for (const { key, value } of node.items) {
      const name = String(this.read(key, depth));
      const data = this.read(value, depth, name);
      const first = written.get(name);
      if (name === '<<' && isScalar(key) && key.type === 'PLAIN') this.#merge(mapping, data, key);
      else if (first === undefined) {
        written.set(name, key.range[0]);
        const { range } = value && value.range[0] < value.range[1] ? value : key;
        setEntry(mapping, name, data, { source: this.source, key: key.range[0], value: range[0] });
      } else {
        const message = `The key "${name}" is already on line ${this.source.locate(first).line}.`;
        this.#report('spec/duplicate-key', key, message, 'Remove or rename one of the two.');
      }
    }
    return mapping;
  }

  #merge(mapping: Mapping, merged: unknown, key: ParsedNode): void {
    for (const other of Array.isArray(merged) ? (merged as unknown[]) : [merged]) {
      if (!isRecord(other)) {
        this.#report('spec/syntax', key, 'Only mappings can be merged.', 'Write "<<: *anchor".');
        continue;
      }
      for (const [name, value] of Object.entries(other)) {
        if (!Object.hasOwn(mapping, name)) setEntry(mapping, name, value, positionOf(other, name));
      }
    }
  }

  #problem(code: Code, node: ParsedNode, message: string, remedy: string): Diagnostic {
    return diagnostic(code, this.source.locate(node.range[0]), message, remedy);
  }

  /** An error inside an aliased value was reported where that value was written. */
  #report(code: Code, node: ParsedNode, message: string, remedy: string): void {
    const count = this.#counts.get(code) ?? 0;
    if (this.#expanding || count === MAX_PROBLEMS) return;
    this.#counts.set(code, count + 1);
    this.diagnostics.push(this.#problem(code, node, message, remedy));
  }
}

/** Whether a whole number would be written back with other digits. */
function isRounded({ value, source }: Scalar.Parsed): boolean {
  if (typeof value !== 'number' || Number.isSafeInteger(value)) return false;
  if (!/^([-+]?\d+|0x[\da-f]+|0o\d+)$/i.test(source)) return false;
  return BigInt(source) !== BigInt(value.toLocaleString('en', { useGrouping: false }));
}
