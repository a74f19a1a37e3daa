import { isRecord, type JsonSchema } from '../json.js';

export type ConfigPath = readonly (string | number)[];

/** `${NAME}` or `${NAME:-default}`. */
export interface Reference {
  name: string;
  default?: string;
}

export type Part = string | Reference;

/** A value of a standard's config that contains variables, and so is known only at start. */
export class Deferred {
  constructor(
    /** The standard's id and the path in its config, such as `['cache', 'ttl_s']`. */
    readonly path: ConfigPath,
    /** As written in the spec. */
    readonly text: string,
    readonly parts: readonly Part[],
    readonly schema: JsonSchema,
  ) {}

  get references(): Reference[] {
    return this.parts.filter((part) => typeof part !== 'string');
  }

  /** Such as `rate_limit.rules.0.limit`. */
  get key(): string {
    return this.path.join('.');
  }

  toJSON(): string {
    return this.text;
  }

  /** Arithmetic on it would otherwise put `NaN` into the service. */
  [Symbol.toPrimitive](): never {
    throw new Error(`${this.key} is used at build time, so its standard must list it as fixed`);
  }
}

export type OrDeferred<Value> = Value | Deferred;

const ESCAPE = String.raw`\$\$\{`;
const REFERENCE = String.raw`\$\{([A-Za-z_]\w*)(?::-((?:[^$}]|\$(?!\{))*))?\}`;
const OTHER = String.raw`[^$]|\$(?!\$?\{)`;

/** Text with a `${`, where each one starts a reference or is escaped as `$${`. */
export const WITH_VARIABLES = `^(?:${OTHER})*(?:(?:${ESCAPE}|${REFERENCE})(?:${OTHER})*)+$`;

/** The text split at its references, or undefined if it does not match `WITH_VARIABLES`. */
export function partsOf(text: string): Part[] | undefined {
  if (!new RegExp(WITH_VARIABLES).test(text)) return undefined;
  const tokens = text.matchAll(new RegExp(`${REFERENCE}|(?:${ESCAPE}|${OTHER})+`, 'g'));
  return [...tokens].map(([token, name, fallback]) =>
    name ? { name, default: fallback } : token.replaceAll('$${', '${'),
  );
}

/** Whether a variable may replace the whole value. `key` is a dotted path without list indexes. */
export function takesVariable(schema: JsonSchema, key: string, fixed: string[] = []): boolean {
  const isFixed = fixed.some((each) => `${key}.`.startsWith(`${each}.`));
  const { type, items } = schema;
  return !isFixed && type !== 'object' && !(isRecord(items) && items.type === 'object');
}

/** Why a text with `${` in it is not read from the environment. */
export function whyNotDeferred(text: string): {
  code: 'variable/not-allowed' | 'variable/malformed';
  cause: string;
  remedy: string;
} {
  return partsOf(text)
    ? {
        code: 'variable/not-allowed',
        cause: 'cannot be a variable, because it decides what code is generated',
        remedy: 'Write the value itself.',
      }
    : {
        code: 'variable/malformed',
        cause: 'has a "${" that starts no variable',
        remedy: 'Write ${NAME} or ${NAME:-default}, or $${ for the two characters themselves.',
      };
}

/** Every `Deferred` in `value`, at any depth. */
export function deferredIn(value: unknown): Deferred[] {
  if (value instanceof Deferred) return [value];
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(deferredIn) : [];
}
