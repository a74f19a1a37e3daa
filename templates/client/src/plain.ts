import type { Input, Route } from './route.js';

const SECTIONS = ['params', 'query', 'headers', 'cookies', 'body'] as const;

/**
 * Converts the input to plain data and files. A JavaScript caller can pass a `Date`, a `Set` or a
 * `Map`, which has no enumerable properties and would otherwise be dropped silently.
 */
export function plainInput({ dates = [] }: Route, input: Input): Input {
  const sections = SECTIONS.map((name) => [name, plain(input[name], name, dates)]);
  return { ...input, ...(Object.fromEntries(sections) as Input) };
}

/** `path` has property names but no array indexes, like the entries of `dates`. */
function plain(value: unknown, path: string, dates: readonly string[]): unknown {
  // JSON would write either as null, which clears a field.
  if ((typeof value === 'number' || value instanceof Date) && !Number.isFinite(Number(value))) {
    throw new TypeError(`${path} cannot be ${String(value)}`);
  }
  if (typeof value !== 'object' || value === null || isBytes(value)) return value;
  if (value instanceof Date) return dates.includes(path) ? dayOf(value) : value.toISOString();
  if (Array.isArray(value) || value instanceof Set) {
    return Array.from(value, (item) => plain(item, path, dates));
  }
  const { toJSON } = value as { toJSON?: unknown };
  const data: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (typeof data !== 'object' || data === null || Array.isArray(data)) return data;
  return Object.fromEntries(
    membersOf(data).map(([name, member]) => [name, plain(member, `${path}.${name}`, dates)]),
  );
}

function membersOf(value: object): [string, unknown][] {
  const isCollection =
    value instanceof Map ||
    value instanceof URLSearchParams ||
    value instanceof Headers ||
    value instanceof FormData;
  if (!isCollection) return Object.entries(value);
  const members = new Map<string, unknown[]>();
  value.forEach((member: unknown, name: unknown) => {
    members.set(String(name), [...(members.get(String(name)) ?? []), member]);
  });
  return [...members].map(([name, all]) => [name, all.length === 1 ? all[0] : all]);
}

/** Local midnight, as from a date picker, means the local day. Any other time uses the UTC day. */
function dayOf(date: Date): string {
  const isMidnight = new Date(date).setHours(0, 0, 0, 0) === date.getTime();
  const offset = isMidnight ? date.getTimezoneOffset() * 60_000 : 0;
  return new Date(date.getTime() - offset).toISOString().slice(0, 10);
}

export function isBytes(value: unknown): value is Blob | ArrayBuffer | ArrayBufferView {
  return value instanceof Blob || value instanceof ArrayBuffer || ArrayBuffer.isView(value);
}

/** JSON would write a file as `{}`. */
export function jsonOf(value: unknown): string {
  return JSON.stringify(value, (name, member: unknown) => {
    if (!(member instanceof Blob || member instanceof ArrayBuffer)) return member;
    throw new TypeError(`${name || 'A file'} can only be sent as a body or a multipart field`);
  });
}
