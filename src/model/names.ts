import { camelCase, kebabCase, pascalCase, snakeCase } from 'change-case';

/** Keywords, and identifiers that generated files already use. */
const RESERVED = new Set(
  `arguments await break case catch class const constructor continue debugger default delete do else
  enum eval export exports extends false finally for function if implements import in instanceof
  interface let new null package private protected public require return static super switch this
  throw true try typeof undefined var void while with yield
  accounts batch customOperation err hooks jobDefinitions members membersOf notImplemented ok operations resource rows`.split(
    /\s+/,
  ),
);

const MERGE_DIGITS = { mergeAmbiguousCharacters: true, locale: false } as const;

/** Code and file names are ASCII, so that they work the same on every file system. */
function ascii(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9]+/g, ' ');
}

/** A name for a function or a variable. */
export function identifier(name: string): string {
  const word = camelCase(ascii(name), MERGE_DIGITS);
  if (!/^[a-z]/.test(word)) return `_${word}`;
  return RESERVED.has(word) ? `${word}_` : word;
}

export function typeName(name: string): string {
  if (/^[A-Z][A-Za-z0-9]*$/.test(name)) return name;
  const word = pascalCase(ascii(name), MERGE_DIGITS);
  return /^[A-Z]/.test(word) ? word : `_${word}`;
}

/** Without an extension. It cannot name a folder. */
export function fileName(name: string): string {
  return kebabCase(ascii(name), { locale: false }) || 'unnamed';
}

/** A file name that stays distinct from other groups' when converted to a function name. */
export function groupName(name: string): string {
  return fileName(typeName(fileName(name)));
}

export function snakeName(name: string): string {
  return snakeCase(ascii(name), { locale: false });
}

/** `LineItem` becomes `line item`. */
export function words(name: string): string {
  return snakeName(name).replaceAll('_', ' ');
}

export function sentence(name: string): string {
  return words(name).replace(/^./, (first) => first.toUpperCase());
}
