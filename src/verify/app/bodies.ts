import { entryOf, isRecord } from '../../json.js';
import { isEnvelope, parsed, type Reply } from '../remote/reply.js';
import { difference, withoutFrames } from './values.js';

/** One response from each run. `again` is from the second run of the plain app. */
export interface Replies {
  plain: Reply;
  again: Reply;
  actual: Reply;
}

export interface Compared {
  /** What the standards are meant to change. */
  changes: string[];
  /** The first change that they must not make. */
  violation?: string;
}

const JSONP = /^\/\*\*\/ typeof \S+ === 'function' && [^(]+\((.*)\);$/s;

/** Finds the plain app's body in what the standards made of it, and compares the two. */
export function compareBodies(replies: Replies, isGiven: (value: unknown) => boolean): Compared {
  const plain = contentOf(replies.plain);
  const again = contentOf(replies.again);
  const actual = contentOf(replies.actual);
  const compare = (part: unknown, of = (body: unknown): unknown => body): string | undefined =>
    difference({ plain: of(plain), again: of(again), actual: part }, 'body', isGiven);

  const { error } = replies.actual;
  if (error) {
    // Express's own page has nothing to keep, and a custom format keeps what it chooses.
    const keepsBody =
      replies.plain.body !== undefined && !replies.plain.error && 'details' in error;
    const violation = keepsBody ? compare(entryOf(error.details, 0)) : undefined;
    return { changes: ['Errors have the standard format'], violation };
  }
  if (!isEnvelope(actual)) return { changes: [], violation: compare(actual) };
  if (actual.success === false) {
    // A standard envelope that the app forwards is not wrapped again.
    if (isEnvelope(plain)) return { changes: [], violation: compare(flattened(actual), flattened) };
    const violation = compare(entryOf(entryOf(actual.error, 'details'), 0));
    return { changes: ['A body with success: false moves to error.details'], violation };
  }
  const violation = compare(actual.data);
  if (violation && entryOf(plain, 'success') === true && entryOf(plain, 'data') !== undefined) {
    const change = "The app's own envelope keeps its data, and its other keys move to meta";
    return { changes: [change], violation: compare(flattened(actual), flattened) };
  }
  return { changes: ['The JSON body moves to data, in an envelope'], violation };
}

/** Text is compared by line, so that one random value does not excuse a whole page. */
function contentOf({ body, text }: Reply): unknown {
  if (body !== undefined) return body;
  return parsed(JSONP.exec(text)?.[1] ?? '') ?? withoutFrames(text).split('\n');
}

/** An envelope's values, wherever it keeps them, less those that the standards set. */
function flattened(body: unknown): unknown {
  if (!isRecord(body)) return body;
  const { meta, ...rest } = body;
  const all = { ...rest, ...(isRecord(meta) && meta), error: rest.error ?? null };
  return { ...all, request_id: undefined, timestamp: undefined };
}
