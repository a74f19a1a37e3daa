// Minimal checks for the built-in operations, since the validation standard may be off.
import { invalid, ServiceError, type FieldProblem } from '../runtime/service-error.js';
import { isObject } from '../schema/shape.js';
import type { Params } from './operation.js';
import type { Resource } from './resource.js';

const MAX_PAGE_SIZE = 100;

/** Rejects a body that is not an object, or in which one of these fields is not a string. */
export function checkBody(
  body: unknown,
  required: readonly string[] = [],
  optional: readonly string[] = [],
): void {
  if (!isObject(body)) return reject('body', [''], 'must be object', 'wrong_type');
  const given = [...required, ...optional.filter((field) => body[field] !== undefined)];
  const wrong = given.filter((field) => typeof body[field] !== 'string');
  if (wrong.length > 0) reject('body', wrong, 'must be string', 'wrong_type');
}

export function checkPaging(page: number, size: number): void {
  if (!Number.isSafeInteger(page) || page < 1) {
    reject('query', ['page'], 'must be an integer of at least 1', 'invalid');
  }
  if (!Number.isInteger(size) || size < 1 || size > MAX_PAGE_SIZE) {
    reject('query', ['size'], `must be an integer from 1 to ${MAX_PAGE_SIZE}`, 'invalid');
  }
}

export function checkUnrepeated(query: Params): void {
  const repeated = Object.keys(query).filter(
    (name) => Array.isArray(query[name]) && !name.endsWith('[in]'),
  );
  if (repeated.length > 0) reject('query', repeated, 'must be given once', 'wrong_type');
}

/** Checks a written row. A URL drops a segment of dots, and cannot have an empty one. */
export function checkPathKey({ pathKey }: Resource, row: Params): void {
  if (!pathKey || !/^\.{0,2}$/.test(String(row[pathKey.field] ?? ''))) return;
  reject('body', [pathKey.field], 'cannot name a row in a path', 'not_allowed');
}

export function reject(
  where: FieldProblem['in'],
  fields: readonly string[],
  message: string,
  code: string,
): never {
  throw new ServiceError(invalid(fields.map((field) => ({ in: where, field, message, code }))));
}
