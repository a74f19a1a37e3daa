/** The identity that a request's credentials prove. */
export interface Caller {
  /** The token's subject; with accounts, the account's id. */
  readonly id: string;
  /** From the claims that auth's `scope_claims` names. */
  readonly scopes: readonly string[];
  readonly claims: Readonly<Record<string, unknown>>;
}
