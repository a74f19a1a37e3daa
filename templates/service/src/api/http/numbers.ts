export const TOO_LONG = 'has more digits than a number can hold';

/** A string is matched too, so that the digits inside it are passed over. */
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Whether `text` is a whole number that a JavaScript number would turn into another. */
export function wouldRound(text: string): boolean {
  if (!/^-?\d{16,}$/.test(text)) return false;
  const [digits = ''] = Number(text).toExponential().split('e');
  return significant(digits) !== significant(text);
}

function significant(digits: string): string {
  return /[1-9](\d*[1-9])?/.exec(digits.replace('.', ''))?.[0] ?? '';
}

const known = new WeakMap<Buffer, Set<number>>();

/** The numbers that parsing made of those in a JSON text that it had to round. */
export function roundedIn(json: Buffer): Set<number> {
  const rounded =
    known.get(json) ?? new Set(json.toString().match(JSON_TOKEN)?.filter(wouldRound).map(Number));
  known.set(json, rounded);
  return rounded;
}
