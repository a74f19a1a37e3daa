// An ETag has two halves. The first is a hash of the body, which hooks and `include` can change
// while the row stays the same. The second ties that to the row's version, which is all that a
// write compares. Neither depends on a value that the response does not show.
import { createHash } from 'node:crypto';
import type { Row } from './storage.js';

const HALF = 12;

export function etagOf(body: Row): string {
  return tagFor(body, digest(JSON.stringify(body)));
}

/** Whether an `If-Match` header has an ETag of the row as it is now. */
export function isCurrent(header: string, row: Row): boolean {
  return tagsIn(header).some((tag) => tag === '*' || tag === tagFor(row, tag.slice(1, 1 + HALF)));
}

/** A proxy that compresses a response marks its ETag as weak, so that mark is ignored. */
export function tagsIn(header: string): string[] {
  return header.split(',').map((tag) => tag.trim().replace(/^W\//, ''));
}

function tagFor({ id, updated_at }: Row, bodyHash: string): string {
  return `"${bodyHash}${digest(`${id} ${updated_at} ${bodyHash}`)}"`;
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, HALF);
}
