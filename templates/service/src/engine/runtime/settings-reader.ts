import type { Platform } from './platform.js';
import { StartError } from './start-error.js';

const BOOLEANS = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

/** Reads typed settings. Errors name the variable and never its value, which may be secret. */
export class SettingsReader {
  readonly #problems: string[] = [];

  private constructor(private readonly platform: Platform) {}

  /** Returns the result of `read`, or throws one error that names every missing or bad variable. */
  static read<Settings>(platform: Platform, read: (reader: SettingsReader) => Settings): Settings {
    const reader = new SettingsReader(platform);
    const settings = read(reader);
    if (reader.#problems.length > 0) throw new StartError(reader.#problems.join('; '));
    return settings;
  }

  string(name: string, fallback?: string): string {
    return this.#value(name, fallback, 'text', (text) => text) ?? '';
  }

  int(name: string, fallback?: number, range?: readonly [number, number]): number {
    const [least, most] = range ?? [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
    const kind = range ? `a whole number from ${least} to ${most}` : 'a whole number';
    const parse = (text: string): number | undefined => {
      const number = /^[+-]?\d+$/.test(text.trim()) ? Number(text) : NaN;
      return number >= least && number <= most ? number : undefined;
    };
    return this.#value(name, fallback, kind, parse) ?? 0;
  }

  float(name: string, fallback?: number): number {
    const parse = (text: string): number | undefined =>
      /^[\d.e+-]+$/i.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : undefined;
    return this.#value(name, fallback, 'a number', parse) ?? 0;
  }

  bool(name: string, fallback?: boolean): boolean {
    const parse = (text: string): boolean | undefined => BOOLEANS.get(text.trim().toLowerCase());
    return this.#value(name, fallback, 'true or false', parse) ?? false;
  }

  #value<Value>(
    name: string,
    fallback: Value | undefined,
    kind: string,
    parse: (text: string) => Value | undefined,
  ): Value | undefined {
    const text = this.platform.variable(name);
    const value = text === undefined ? fallback : parse(text);
    if (value === undefined) {
      this.#problems.push(text === undefined ? `${name} is not set` : `${name} must be ${kind}`);
    }
    return value;
  }
}

/** Runs every reader, so that one error names the bad variables of them all. */
export function checkVariables(
  platform: Platform,
  readers: readonly ((platform: Platform) => unknown)[],
): void {
  const problems = readers.flatMap((read) => {
    try {
      read(platform);
      return [];
    } catch (error) {
      if (error instanceof StartError) return [error.message];
      throw error;
    }
  });
  if (problems.length > 0) throw new StartError(problems.join('; '));
}
