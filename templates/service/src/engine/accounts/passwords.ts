import { randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';

/** The algorithm is the library's default, argon2id. The costs are OWASP's minimum for it. */
const COSTS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

const decoyHash = hashPassword(randomUUID());

export function hashPassword(password: string): Promise<string> {
  // Keyboards differ in how they compose an accented letter.
  return hash(password.normalize('NFKC'), COSTS);
}

/** Does the same work without a hash, so that timing does not reveal which accounts exist. */
export async function passwordMatches(password: string, stored?: string): Promise<boolean> {
  const matches = await verify(stored ?? (await decoyHash), password.normalize('NFKC'));
  return matches && stored !== undefined;
}
