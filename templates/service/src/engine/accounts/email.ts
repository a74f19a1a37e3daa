import { domainToASCII, domainToUnicode } from 'node:url';

/** Normalizing takes quadratic time, and no valid address is longer. */
const MAX_LENGTH = 1024;

/** Loose, but with nothing that could add a recipient or a header to a mail. */
export function isAddress(email: string): boolean {
  return email.length <= MAX_LENGTH && /^[^\s\p{Cc}@,;<>]+@[^\s\p{Cc}@,;<>]+$/u.test(email);
}

/** An address as it is stored: in lower case and in NFC, with its domain in Unicode. */
export function storedEmail(email: string): string {
  const lower = email.toLowerCase();
  return lower.length > MAX_LENGTH ? lower : withDomain(lower.normalize(), domainToUnicode);
}

/** The spellings that an account with this address may have. Older ones were only lower-cased. */
export function spellingsOf(email: string): string[] {
  const stored = storedEmail(email);
  if (email.length > MAX_LENGTH) return [stored];
  const others = [withDomain(stored, domainToASCII), stored.normalize('NFD')];
  return [...new Set([email.toLowerCase(), stored, ...others])];
}

function withDomain(email: string, convert: (domain: string) => string): string {
  const start = email.lastIndexOf('@') + 1;
  const domain = email.slice(start);
  // The URL parser would also rewrite a plain domain, such as one that looks like a number.
  const isInternational = start > 0 && /xn--|\P{ASCII}/u.test(domain);
  return email.slice(0, start) + ((isInternational && convert(domain)) || domain);
}
