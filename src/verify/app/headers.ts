import type { Reply } from '../remote/reply.js';
import type { Compared, Replies } from './bodies.js';
import { difference, differs } from './values.js';

/** These follow from the connection, the clock or the size of the body. */
const INCIDENTAL = ['connection', 'keep-alive', 'date', 'content-length', 'transfer-encoding'];

/** These belong to an error's body, or to Express's page, and are replaced with it. */
const OF_AN_ERROR = [
  'content-type',
  'content-language',
  'content-security-policy',
  'x-content-type-options',
  'etag',
  'vary',
];

/** `owned` are the headers that a standard sets, in lower case. */
export function compareHeaders(
  { plain, again, actual }: Replies,
  owned: string[],
  isGiven: (value: unknown) => boolean,
): Compared {
  const ignored = actual.error ? [...INCIDENTAL, ...OF_AN_ERROR] : INCIDENTAL;
  const names = (reply: Reply): string[] =>
    Object.keys(reply.headers)
      .filter((name) => !ignored.includes(name))
      .sort();
  const added = names(actual).filter((name) => !(name in plain.headers));
  const changes = added.length > 0 ? [`New headers: ${added.join(', ')}`] : [];
  let violation: string | undefined;
  for (const name of names(plain)) {
    const [before, after] = [plain.headers[name], actual.headers[name]];
    const values = {
      plain: partsOf(before),
      again: partsOf(again.headers[name]),
      actual: partsOf(after),
    };
    // The body is compared instead of its tag.
    if ((name === 'etag' && after) || !difference(values, name, isGiven)) continue;
    const isMeant =
      name === 'x-powered-by' ||
      (name === 'vary' && values.plain?.every((part) => values.actual?.includes(part))) ||
      (owned.includes(name) && after !== undefined);
    if (isMeant) changes.push(`The ${name} header ${after ? 'has another value' : 'is gone'}`);
    else violation ??= differs(`The ${name} header`, after, before);
  }
  return { changes, violation };
}

/** In parts, so that a cookie's random value does not excuse its attributes. */
function partsOf(value: string | undefined): string[] | undefined {
  return value?.split(/\s*[;,]\s*/);
}
