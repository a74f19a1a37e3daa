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
  const found = { items: [{ id: row.id }] };
  expect(await listed(check, row, { [field]: value })).toMatchObject(found);
  expect(await listed(check, row, { [`${field}[in]`]: [value, value] })).toMatchObject(found);
  expect(await listed(check, row, { [`${field}[ne]`]: value })).toMatchObject({ items: [] });
}

export async function search(check: ResourceChecks, field: string): Promise<void> {
  const row = await check.rowWith(field);
  const [word] = /\S{1,20}/u.exec(String(row.data[field] ?? '')) ?? [];
  if (word === undefined) throw new CannotArrange(`No word was found for ${field}.`);
  const q = word.toUpperCase();
  expect(await listed(check, row, { q })).toMatchObject({ items: [{ id: row.id }] });
  expect(await listed(check, row, { q: `${q} %no_such_word%` })).toMatchObject({ items: [] });
}

async function listed(check: ResourceChecks, row: Row, query: Fields): Promise<Listed> {
  return (await check.expectOk<Listed>(withQuery(await rowCall(check, 'list', row), query))).data;
}
