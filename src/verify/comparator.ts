import { isRecord } from '../json.js';

const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/;
const INSTANT = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)/;
const GENERATED = new RegExp(`(${UUID.source}|${INSTANT.source})`);
const TOKENS = ['access_token', 'refresh_token'];
/** The two services do the same thing at nearly the same time, or one answers from its cache. */
const TIME_TOLERANCE_MS = 120_000;
const LONGEST_SHOWN = 200;

/** Equality up to generated ids and times. An id must stand for the same one wherever it occurs. */
export class Comparator {
  /** From the standardized service's values to the plain one's. */
  readonly #partners = new Map<string, string>();
  readonly #paired = new Set<string>();

  constructor(private readonly randomFields: readonly string[]) {}

  /** The same request or caller, in the plain service's ids. */
  toPlain<Value>(value: Value): Value {
    if (typeof value === 'string') return (this.#partners.get(value) ?? value) as Value;
    if (Array.isArray(value)) return value.map((item: unknown) => this.toPlain(item)) as Value;
    if (!isRecord(value)) return value;
    const entries = Object.entries(value).map(([key, member]) => [key, this.toPlain(member)]);
    return Object.fromEntries(entries) as Value;
  }

  /** The first place at which the two differ, if there is one. */
  difference(ours: unknown, plain: unknown, path: string, key = ''): string | undefined {
    const isList = Array.isArray(ours) && Array.isArray(plain);
    if (isList || (isRecord(ours) && isRecord(plain))) {
      const [one, other] = [new Map(Object.entries(ours)), new Map(Object.entries(plain))];
      for (const step of new Set([...other.keys(), ...one.keys()])) {
        const place = isList ? `${path}[${step}]` : `${path}.${step}`;
        const found = this.difference(one.get(step), other.get(step), place, isList ? key : step);
        if (found) return found;
      }
      return undefined;
    }
    if (this.#isAlike(ours, plain, key)) return undefined;
    return `${path} is ${shown(ours)} with the standards, and ${shown(plain)} without them.`;
  }

  #isAlike(ours: unknown, plain: unknown, key: string): boolean {
    const isRandom = TOKENS.includes(key) || this.randomFields.includes(key);
    if (typeof ours === 'number' && typeof plain === 'number') {
      const isNow = (unit: number): boolean =>
        [ours, plain].every((each) => isNear(each * unit, Date.now()));
      return ours === plain || isRandom || isNow(1) || isNow(1000);
    }
    if (typeof ours !== 'string' || typeof plain !== 'string') {
      return (
        ours === plain || (isRandom && typeof ours === 'boolean' && typeof plain === 'boolean')
      );
    }
    if (isRandom) {
      this.#partners.set(ours, plain);
      return true;
    }
    const [parts, others] = [ours.split(GENERATED), plain.split(GENERATED)];
    return (
      parts.length === others.length &&
      parts.every((part, index) => {
        const other = others[index] ?? '';
        if (index % 2 === 0) return part === other;
        if (UUID.test(part) && UUID.test(other)) return this.#pair(part, other);
        return part === other || isNear(Date.parse(part), Date.parse(other));
      })
    );
  }

  #pair(ours: string, plain: string): boolean {
    if (this.#partners.has(ours) || this.#paired.has(plain))
      return this.#partners.get(ours) === plain;
    this.#partners.set(ours, plain);
    this.#paired.add(plain);
    return true;
  }
}

function isNear(one: number, other: number): boolean {
  return Math.abs(one - other) <= TIME_TOLERANCE_MS;
}

export function shown(value: unknown): string {
  const text = JSON.stringify(value) ?? 'missing';
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}
