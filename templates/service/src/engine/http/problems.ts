// Limits that keep an error response small, whatever the request holds.

export const MAX_PROBLEMS = 100;
export const MAX_KEY_LENGTH = 100;
const MAX_FIELD_LENGTH = 300;

/** The dotted name of a field, as `details` shows it. */
export function fieldName(path: readonly (string | number)[]): string {
  return shortened(
    path.map((key) => shortened(String(key), MAX_KEY_LENGTH)).join('.'),
    MAX_FIELD_LENGTH,
  );
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
