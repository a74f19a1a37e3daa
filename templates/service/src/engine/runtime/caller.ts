/** The identity that a request's credentials prove. */
export interface Caller {
  /** The token's subject; with accounts, the account's id. */
  readonly id: string;
  /** From the claims that auth's `scope_claims` names. */
  readonly scopes: readonly string[];
  readonly claims: Readonly<Record<string, unknown>>;
}

/** Looks a claim up by its whole name, or else as a dotted path, whose keys may contain dots. */
export function claimOf(claims: unknown, name: string): unknown {
  if (typeof claims !== 'object' || claims === null) return undefined;
  if (Object.hasOwn(claims, name)) return (claims as Caller['claims'])[name];
  return Object.entries(claims)
    .filter(([key]) => name.startsWith(`${key}.`))
    .map(([key, inner]) => claimOf(inner, name.slice(key.length + 1)))
    .find((found) => found !== undefined);
}

/** The scopes in a claim, which is a list or has spaces between them. */
export function namesIn(claim: unknown): string[] {
  if (typeof claim === 'string') return claim.split(' ').filter(Boolean);
  return Array.isArray(claim) ? claim.filter((name) => typeof name === 'string') : [];
}
