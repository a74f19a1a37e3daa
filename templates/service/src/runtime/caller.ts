/** Whoever a request's credentials name. */
export interface Caller {
  /** The token's `sub`; with accounts, the account's id. */
  readonly id: string;
  /** From the token's `scope` and `roles` claims. */
  readonly scopes: readonly string[];
  readonly claims: Readonly<Record<string, unknown>>;
}
