// Minimal checks for the built-in operations, since the validation standard may be off.
import { invalid, ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { isObject } from '../schema/shape.js';
import type { Params } from './operation.js';

const MAX_PAGE_SIZE = 100;

/** Rejects a body that is not an object, or in which one of these fields is not a string. */
export function checkBody(
  body: unknown,
  required: readonly string[] = [],
  optional: readonly string[] = [],
): void {
  if (!isObject(body)) return reject('body', [''], 'must be object');
  const given = [...required, ...optional.filter((field) => body[field] !== undefined)];
  const wrong = given.filter((field) => typeof body[field] !== 'string');
  reject('body', wrong, 'must be string');
}

export function checkPaging(page: number, size: number): void {
  if (!Number.isSafeInteger(page) || page < 1)
    reject('query', ['page'], 'must be an integer of at least 1');
  if (!Number.isInteger(size) || size < 1 || size > MAX_PAGE_SIZE) {
    reject('query', ['size'], `must be an integer from 1 to ${MAX_PAGE_SIZE}`);
  }
}

export function checkUnrepeated(query: object): void {
  const repeated = Object.keys(query).filter((field) => Array.isArray((query as Params)[field]));
  reject('query', repeated, 'must be given once');
}

export function checkSort(field: string, sortable: readonly string[]): void {
  if (field === 'created_at' || field === 'updated_at' || sortable.includes(field)) return;
  reject('query', ['sort'], 'names no field that this list can be sorted by');
}

function reject(where: FieldProblem['in'], fields: readonly string[], message: string): void {
  if (fields.length === 0) return;
  throw new ServiceError(invalid(fields.map((field) => ({ in: where, field, message }))));
}
