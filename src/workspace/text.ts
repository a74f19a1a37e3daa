import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';

/** Git may check a file out with CRLF, which is no edit. */
export function withLf(content: Buffer | string): string {
  return content.toString().replaceAll('\r\n', '\n');
}

export function hashOf(content: Buffer | string): string {
  return `sha256:${hash('sha256', withLf(content))}`;
}

/** The encoding in which these bytes survive being read as text and written again. */
export function losslessEncoding(content: Buffer): 'utf8' | 'latin1' {
  return isUtf8(content) ? 'utf8' : 'latin1';
}

/** The first line, counted from 1, on which two texts differ. */
export function firstDifference(one: string, other: string): number {
  const otherLines = other.split('\n');
  const lines = one.split('\n');
  const index = lines.findIndex((line, at) => line !== otherLines[at]);
  return index === -1 ? lines.length : index + 1;
}
