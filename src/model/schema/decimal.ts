import { defined, type JsonSchema } from '../../json.js';
import type { Reporter } from '../reporter.js';
import { typesOf } from './build.js';
import { misfit } from './check.js';

/** As in the engine's `schema/decimal.ts`. */
const MAX_DIGITS = 18;

/** A decimal's number of places. Without `scale`, `format: decimal` is plain text. */
export function scaleOf(schema: JsonSchema | undefined): number | undefined {
  return schema?.['x-scale'] as number | undefined;
}

export function decimalPattern(scale: number): string {
  return `^-?\\d{1,${MAX_DIGITS - scale}}${scale > 0 ? `(\\.\\d{1,${scale}})?` : ''}$`;
}

/** States a spec's `scale` in terms that other tools can read. */
export function withScale(schema: JsonSchema, scale: unknown, where: Reporter): JsonSchema {
  if (typeof scale !== 'number') return schema;
  const types = typesOf(schema).filter((type) => type !== 'null');
  if (
    schema.format !== 'decimal' ||
    String(types) !== 'string' ||
    schema.enum ||
    'const' in schema
  ) {
    const remedy = `Write { type: string, format: decimal, scale: ${scale} }, with no enum.`;
    where.at('scale').key.report('field/misplaced-keyword', 'scale is for a decimal.', remedy);
    return schema;
  }
  const { default: text, minimum, maximum, exclusiveMinimum, exclusiveMaximum } = schema;
  const bounds = defined({ minimum, maximum, exclusiveMinimum, exclusiveMaximum });
  const reason =
    typeof text === 'string' && Number.isFinite(Number(text)) && misfit(Number(text), bounds);
  if (reason) {
    const message = `The default does not fit the field: ${reason}.`;
    where
      .at('default')
      .report('field/invalid-default', message, 'Change the default, or the bound.');
  }
  return { pattern: decimalPattern(scale), ...schema, 'x-scale': scale };
}
