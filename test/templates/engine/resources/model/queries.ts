import { resources } from './spec.js';

/** Beyond ASCII, only the letters that commands.ts generates. */
const FOLDED = { ß: 'ss', Ο: 'ο', Δ: 'δ', Σ: 'σ', ς: 'σ', É: 'é', İ: 'i', ı: 'i' };

export const fold = (text) =>
  [...text]
    .map((letter) => FOLDED[letter] ?? (/[A-Z]/.test(letter) ? letter.toLowerCase() : letter))
    .join('')
    .replaceAll('e\u0301', 'é');

export function withEveryPlace(decimal) {
  const [whole, places = ''] = decimal.split('.');
  return `${whole}.${places.padEnd(2, '0')}`;
}

export function comparable(field, value) {
  if (value === null) return null;
  if (field.scale) return BigInt(withEveryPlace(value).replace('.', ''));
  return field.ignore_case ? fold(value) : value;
}

/** UTF-8 sorts by code point, and JavaScript's `<` does not. */
const compare = (a, b) =>
  typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : Number(a - b);

function passes(row, { name, operator, operands }) {
  const field = resources[row.type].fields[name];
  const value = comparable(field, row.values[name]);
  if (operator === 'null') return (value === null) === operands[0];
  if (value === null) return operator === 'ne';
  // In a list with no plain comma, an encoded one separates.
  const splits = operator === 'in' && operands.length === 1 && typeof operands[0] === 'string';
  const wanted = (splits ? operands[0].split(',') : operands).map((one) => comparable(field, one));
  const equal = [value].flat().some((each) => wanted.includes(each));
  return {
    eq: () => equal,
    in: () => equal,
    ne: () => !equal,
    gt: () => compare(value, wanted[0]) > 0,
    gte: () => compare(value, wanted[0]) >= 0,
    lt: () => compare(value, wanted[0]) < 0,
    lte: () => compare(value, wanted[0]) <= 0,
    starts_with: () => value.startsWith(wanted[0]),
    contains: () => value.includes(wanted[0]),
  }[operator]();
}

export function matches(row, { filters = [], q = '' }) {
  const texts = (resources[row.type].search ?? []).map((name) => fold(row.values[name] ?? ''));
  const words = fold(q).split(' ').filter(Boolean);
  const found = words.every((word) => texts.some((text) => text.includes(word)));
  return found && filters.every((filter) => passes(row, filter));
}

export const orderBy = (sort) => (a, b) => {
  let direction = 1;
  for (const term of sort) {
    const name = term.replace('-', '');
    direction = term === name ? 1 : -1;
    // Generated only as the last term, where it agrees with the ids even within a millisecond.
    if (name === 'created_at') break;
    const field = resources[a.type].fields[name];
    const [x, y] = [a, b].map((row) => comparable(field, row.values[name]));
    if (x === y) continue;
    if (x === null || y === null) return x === null ? 1 : -1;
    return direction * compare(x, y);
  }
  return direction * (a.serial - b.serial);
};
