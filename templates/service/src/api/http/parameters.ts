import type { Shape } from './shape.js';

const NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

/** Turns a parameter's text into its type. What does not fit stays text, for validation to name. */
export function parameterValue(raw: string | string[], shape: Shape): unknown {
  if (shape.types.has('array')) return [raw].flat().map((item) => scalar(item, shape.items));
  return typeof raw === 'string' ? scalar(raw, shape) : raw;
}

function scalar(text: string, shape: Shape | undefined): unknown {
  if (!shape || shape.types.has('string')) return text;
  const { types } = shape;
  if ((types.has('integer') || types.has('number')) && NUMBER.test(text)) return Number(text);
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  return text;
}
