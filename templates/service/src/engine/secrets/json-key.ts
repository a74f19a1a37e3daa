import { StartError } from '../runtime/start-error.js';
import { isObject } from '../schema/shape.js';

/** One key of a JSON object, as text. No message quotes the secret. */
export function jsonKey(secret: Buffer, key: string): string {
  const object = parseObject(secret);
  if (!Object.hasOwn(object, key)) throw new StartError(`it has no key ${JSON.stringify(key)}`);
  const value = object[key] ?? '';
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw new StartError(`${JSON.stringify(key)} would lose digits as a number; put it in quotes`);
  }
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function parseObject(secret: Buffer): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(secret));
    if (isObject(value)) return value;
  } catch {
    // The parser's own message quotes its input.
  }
  throw new StartError('# picks a key, but the secret is not a JSON object');
}
