import type { Shape } from '../schema/shape.js';
import { wouldRound } from './numbers.js';

const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

/** Turns a parameter's texts into its type. What does not fit stays text, for validation to name. */
export function parameterValue(texts: readonly string[], shape: Shape): unknown {
  if (shape.types.has('array')) return texts.map((text) => scalar(text, shape.items));
  return texts.length === 1 ? scalar(texts[0] ?? '', shape) : texts;
}

export function scalar(text: string, { types }: Shape): unknown {
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  if (!(types.has('integer') || types.has('number')) || !NUMBER.test(text)) return text;
  // Where text would do as well, 007 stays what it is.
  const isAltered = types.has('string') ? String(Number(text)) !== text : wouldRound(text);
  return isAltered ? text : Number(text);
}
