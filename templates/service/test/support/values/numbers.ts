import fc, { type Arbitrary } from 'fast-check';
import type { Schema } from './schemas.js';

/** Candidate numbers for the schema: up to `spread` steps from 1, or from the nearer bound. */
export function numbers(schema: Schema, isInteger: boolean, spread: number): Arbitrary<number> {
  const least = Math.max(schema.minimum ?? -Infinity, schema.exclusiveMinimum ?? -Infinity);
  const most = Math.min(schema.maximum ?? Infinity, schema.exclusiveMaximum ?? Infinity);
  if (least === most) return fc.constant(least);
  const step = schema.multipleOf ?? (isInteger ? 1 : Math.min(0.25, (most - least) / 1000));
  const first = Math.ceil(rounded(least / step));
  const last = Math.floor(rounded(most / step));
  const start = Math.max(first, Math.min(1, last - spread));
  const steps = fc.nat(Math.max(Math.min(spread, last - start), 0));
  return steps.map((count) => {
    const value = (start + count) * step;
    return Number.isInteger(value) ? value + 0 : rounded(value);
  });
}

/** Binary fractions make 3 × 0.1 a little more than 0.3. */
function rounded(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}
