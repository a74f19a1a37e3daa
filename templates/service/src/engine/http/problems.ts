import { invalid, ServiceError, type FieldProblem } from '../runtime/service-error.js';

// Limits that keep an error response small, whatever the request contains.

export const MAX_PROBLEMS = 100;
export const MAX_KEY_LENGTH = 100;
const MAX_FIELD_LENGTH = 300;

export function rejectionOf(problems: readonly FieldProblem[]): ServiceError | undefined {
  if (problems.length === 0) return undefined;
  return new ServiceError(invalid(problems.slice(0, MAX_PROBLEMS)));
}

/** The dotted name of a field, as `details` shows it. */
export function fieldName(path: readonly (string | number)[]): string {
  const keys = path.map((key) => shortened(String(key), MAX_KEY_LENGTH));
  return shortened(keys.join('.'), MAX_FIELD_LENGTH);
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
