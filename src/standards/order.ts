import type { Standard } from './standard.js';

/** Why `outer` must run before `inner`, possibly as empty text. Undefined if it need not. */
export function reasonToPrecede(outer: Standard, inner: Standard): string | undefined {
  const reason = (rules: Record<string, string> = {}, id: string): string | undefined =>
    Object.hasOwn(rules, id) ? rules[id] : undefined;
  return reason(inner.inside, outer.id) ?? reason(outer.outside, inner.id);
}

export function mustPrecede(outer: Standard, inner: Standard): boolean {
  return reasonToPrecede(outer, inner) !== undefined;
}

/** The standard without its rules, which constrain the order for requests only. */
export function unplaced(standard: Standard): Standard {
  return { ...standard, inside: undefined, outside: undefined };
}
