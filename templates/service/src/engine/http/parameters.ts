import type { Shape } from '../schema/shape.js';
import { wouldRound } from './numbers.js';

const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

/** Converts text to its type. An invalid value stays a string, for validation to report. */
export function scalar(text: string, { types }: Shape): unknown {
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  if (!(types.has('integer') || types.has('number')) || !NUMBER.test(text)) return text;
  // If a string is allowed too, "007" stays a string.
  const isAltered = types.has('string') ? String(Number(text)) !== text : wouldRound(text);
  return isAltered ? text : Number(text);
}
