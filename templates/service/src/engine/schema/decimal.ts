/** As many as a 64-bit integer always holds. */
export const MAX_DIGITS = 18;

const DECIMAL = /^(-?)(\d{1,40})(?:\.(\d{1,40}))?$/;

/** `12.5` at a scale of 2 is 1250. Undefined if the text is no decimal that fits exactly. */
export function unitsOf(text: string, scale: number): bigint | undefined {
  const [, sign, whole, fraction = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined || /[1-9]/.test(fraction.slice(scale))) return undefined;
  const units = BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
  if (String(units).length > MAX_DIGITS) return undefined;
  return sign ? -units : units;
}

export function formatDecimal(units: bigint, scale: number): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const text = scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
  return units < 0n ? `-${text}` : text;
}

export function decimalRule(scale: number): string {
  return `must be a decimal as text, with at most ${MAX_DIGITS - scale} digits and ${scale} places`;
}
