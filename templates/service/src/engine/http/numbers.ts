export const TOO_LONG = 'has more digits than a number can hold';

/** Strings are matched too, so that the digits inside them are skipped. */
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Whether `text` is an integer that would be rounded as a JavaScript number. */
export function wouldRound(text: string): boolean {
  if (!/^-?\d{16,}$/.test(text)) return false;
  const [digits = ''] = Number(text).toExponential().split('e');
  return significant(digits) !== significant(text);
}

function significant(digits: string): string {
  return /[1-9](\d*[1-9])?/.exec(digits.replace('.', ''))?.[0] ?? '';
}

const cache = new WeakMap<Buffer, Set<number>>();

/** The values of the integers in `json` that parsing has rounded. */
export function roundedIn(json: Buffer): Set<number> {
  const rounded = cache.get(json) ?? roundedInText(json.toString());
  cache.set(json, rounded);
  return rounded;
}

export function roundedInText(json: string): Set<number> {
  const rounded = new Set<number>();
  if (!/\d{16}/.test(json)) return rounded;
  for (const [token] of json.matchAll(JSON_TOKEN)) {
    if (wouldRound(token)) rounded.add(Number(token));
  }
  return rounded;
}

/** Exact for the numbers as JSON writes them, in decimal. */
export function isMultipleOf(value: number, step: number): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return value % step === 0;
  if (!Number.isFinite(value)) return false;
  const [dividend, divisor] = [decimalOf(value), decimalOf(step)];
  const shift = dividend.exponent - divisor.exponent;
  // Digits are below 2^60, so more zeros than that change nothing.
  const scale = 10n ** BigInt(Math.min(Math.abs(shift), 60));
  return shift >= 0
    ? (dividend.digits * scale) % divisor.digits === 0n
    : dividend.digits % (divisor.digits * scale) === 0n;
}

/** The number is `digits` × 10^`exponent`. */
function decimalOf(value: number): { digits: bigint; exponent: number } {
  const [mantissa = '', power] = value.toExponential().split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}
