import { isRecord } from '../json.js';

const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/;
const INSTANT = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)/;
const GENERATED = new RegExp(`(${UUID.source}|${INSTANT.source})`);
const TOKENS = ['access_token', 'refresh_token', '$cursor'];
/** Allows for the delay between the two services, and for a cached response. */
const TIME_TOLERANCE_MS = 120_000;
const PREVIEW_LENGTH = 200;

export interface Difference {
  /** Such as `data.items[].code`, whichever item it is in. */
  path: string;
  message: string;
}

/** Compares responses, allowing for generated ids and times. Ids must map one to one throughout. */
export class Comparator {
  /** From the standardized service's values to the plain one's. */
  readonly #plainValues = new Map<string, string>();
  readonly #mapped = new Set<string>();

  constructor(private readonly randomFields: readonly string[]) {}

  /** The same request or caller, in the plain service's ids. */
  toPlain<Value>(value: Value): Value {
    if (typeof value === 'string') return (this.#plainValues.get(value) ?? value) as Value;
    if (Array.isArray(value)) return value.map((item: unknown) => this.toPlain(item)) as Value;
    if (!isRecord(value)) return value;
    const entries = Object.entries(value).map(([key, member]) => [key, this.toPlain(member)]);
    return Object.fromEntries(entries) as Value;
  }

  /** `random` are the paths at which any two values will do. */
  differences(actual: unknown, plain: unknown, root: string, random?: ReadonlySet<string>): Difference[] {
    const found: Difference[] = [];
    const visit = (one: unknown, other: unknown, place: string, key: string): void => {
      const isList = Array.isArray(one) && Array.isArray(other);
      if (isList || (isRecord(one) && isRecord(other))) {
        const [ones, others] = [new Map(Object.entries(one)), new Map(Object.entries(other))];
        for (const step of new Set([...others.keys(), ...ones.keys()])) {
          const inner = isList ? `${place}[${step}]` : `${place}.${step}`;
          visit(ones.get(step), others.get(step), inner, isList ? key : step);
        }
        return;
      }
      if (this.#isEquivalent(one, other, key)) return;
      const path = place.replace(/\[\d+\]/g, '[]');
      const message = `${place} is ${preview(one)} with the standards, and ${preview(other)} without them.`;
      if (!random?.has(path)) found.push({ path, message });
      // A later request may name the value, as a path does a slug.
      if (typeof one === 'string' && typeof other === 'string' && !this.#plainValues.has(one)) {
        this.#plainValues.set(one, other);
      }
    };
    visit(actual, plain, root, '');
    return found;
  }

  #isEquivalent(actual: unknown, plain: unknown, key: string): boolean {
    const isRandom = TOKENS.includes(key) || this.randomFields.includes(key);
    if (typeof actual === 'number' && typeof plain === 'number') {
      const isNow = (unit: number): boolean =>
        [actual, plain].every((each) => isNear(each * unit, Date.now()));
      return actual === plain || isRandom || isNow(1) || isNow(1000);
    }
    if (typeof actual !== 'string' || typeof plain !== 'string') {
      return (
        actual === plain || (isRandom && typeof actual === 'boolean' && typeof plain === 'boolean')
      );
    }
    if (isRandom) {
      this.#plainValues.set(actual, plain);
      return true;
    }
    const [parts, others] = [actual.split(GENERATED), plain.split(GENERATED)];
    return (
      parts.length === others.length &&
      parts.every((part, index) => {
        const other = others[index] ?? '';
        if (index % 2 === 0) return part === other;
        if (UUID.test(part) && UUID.test(other)) return this.#mapsTo(part, other);
        return part === other || isNear(Date.parse(part), Date.parse(other));
      })
    );
  }

  #mapsTo(actual: string, plain: string): boolean {
    if (this.#plainValues.has(actual) || this.#mapped.has(plain))
      return this.#plainValues.get(actual) === plain;
    this.#plainValues.set(actual, plain);
    this.#mapped.add(plain);
    return true;
  }
}

function isNear(one: number, other: number): boolean {
  return Math.abs(one - other) <= TIME_TOLERANCE_MS;
}

export function preview(value: unknown): string {
  const text = JSON.stringify(value) ?? 'missing';
  return text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}…` : text;
}
