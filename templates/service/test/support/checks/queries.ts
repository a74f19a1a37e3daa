import { expect } from 'vitest';
import type { Row } from '../factory.js';
import type { Fields } from '../http/response.js';
import { CannotArrange } from '../skip.js';
import { rowCall, withQuery } from './calls.js';
import type { ResourceChecks } from './resources.js';

interface Listed {
  items: Fields[];
  next?: string | null;
}

export async function cursor(check: ResourceChecks): Promise<void> {
  const first = await check.factory.create(check.name);
  const second = await check.sibling(first);
  await rowCall(check, 'list', second);
  const one = await listed(check, first, { size: 1, after: '' });
  expect(one.items).toMatchObject([{ id: first.id }]);
  const two = await listed(check, first, { size: 1, after: one.next });
  expect(two).toMatchObject({ items: [{ id: second.id }], next: null });

  const resorted = withQuery(await rowCall(check, 'list', first), {
    after: one.next,
    sort: '-created_at',
  });
  await check.expectError(resorted, 422, 'validation/failed');
}

export async function filter(check: ResourceChecks, field: string): Promise<void> {
  const row = await check.rowWith(field);
  const [value = null] = [row.data[field]].flat();
  if (value === null) throw new CannotArrange(`No value was found for ${field}.`);
  const finds = (query: Fields): Promise<boolean> => isListed(check, row, query);
  expect(await finds({ [field]: value })).toBe(true);
  const among = { [`${field}[in]`]: [value, value] };
  const { operation, input, by } = withQuery(await rowCall(check, 'list', row), among);
  const { error } = await check.service.call(operation, input, by);
  // Any other rejection would name the parameter, with its operator.
  if (error?.details.some((detail) => detail.field === field)) {
    throw new CannotArrange(`A beforeList hook lets ${field} take no operator.`);
  }
  expect(await finds(among)).toBe(true);
  expect(await finds({ [`${field}[ne]`]: value })).toBe(false);
}

export async function search(check: ResourceChecks, field: string): Promise<void> {
  const row = await check.rowWith(field);
  const [word] = /\S{1,20}/u.exec(String(row.data[field] ?? '')) ?? [];
  if (word === undefined) throw new CannotArrange(`No word was found for ${field}.`);
  const q = word.toUpperCase();
  expect(await isListed(check, row, { q })).toBe(true);
  expect(await isListed(check, row, { q: `${q} %no_such_word%` })).toBe(false);
}

/** The list may also have rows that were made for this one to refer to. */
async function isListed(check: ResourceChecks, row: Row, query: Fields): Promise<boolean> {
  return (await listed(check, row, query)).items.some(({ id }) => id === row.id);
}

async function listed(check: ResourceChecks, row: Row, query: Fields): Promise<Listed> {
  return (await check.expectOk<Listed>(withQuery(await rowCall(check, 'list', row), query))).data;
}
