// What the built-in operations rely on. The validation standard checks far more, but may be off.
import { invalid, ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { isObject } from '../schema/shape.js';

const MAX_PAGE_SIZE = 100;

/** Refuses a body that is no object, or in which one of the named fields is not text. */
export function checkBody(
  body: unknown,
  required: readonly string[] = [],
  optional: readonly string[] = [],
): void {
  if (!isObject(body)) return refuse('body', [''], 'must be object');
  const given = [...required, ...optional.filter((field) => body[field] !== undefined)];
  refuse(
    'body',
    given.filter((field) => typeof body[field] !== 'string'),
    'must be string',
  );
}

export function checkPaging(page: number, size: number): void {
  if (!Number.isSafeInteger(page) || page < 1)
    refuse('query', ['page'], 'must be an integer of at least 1');
  if (!Number.isInteger(size) || size < 1 || size > MAX_PAGE_SIZE) {
    refuse('query', ['size'], `must be an integer from 1 to ${MAX_PAGE_SIZE}`);
  }
}

export function checkUnrepeated(query: object): void {
  const repeated = Object.entries(query).flatMap(([field, value]) =>
    Array.isArray(value) ? [field] : [],
  );
  refuse('query', repeated, 'must be given once');
}

export function checkSort(field: string, sortable: readonly string[]): void {
  if (field === 'created_at' || field === 'updated_at' || sortable.includes(field)) return;
  refuse('query', ['sort'], 'names no field that this list can be sorted by');
}

function refuse(where: FieldProblem['in'], fields: readonly string[], message: string): void {
  if (fields.length === 0) return;
  throw new ServiceError(invalid(fields.map((field) => ({ in: where, field, message }))));
}
