import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { builtProject } from '../support/build.js';
import { databases } from '../support/postgres.js';
import { start, type RunningService } from '../support/service.js';
import { typeErrors } from '../support/type-errors.js';
import { User } from '../support/users.js';

const api = `
service: { name: library }
resources:
  Author:
    fields:
      name: { type: string, unique: true }
      born: { type: string, format: date-time, optional: true, sort: true }
      rating: { type: number, multipleOf: 0.01, optional: true }
      pin: { type: string, writeOnly: true, optional: true }
      address:
        optional: true
        properties:
          city: { type: string }
          country: { type: string, default: NL }
          door_code: { type: string, writeOnly: true }
        required: [city]
      mentor: { references: Author, optional: true }
      prizes: { type: array, uniqueItems: true, optional: true }
      notes:
        optional: true
        additionalProperties: true
        properties: { key: { type: string, writeOnly: true }, checked: { type: boolean, readOnly: true } }
    access: { create: ['scope:curator'], read: public, update: ['scope:curator'], delete: ['scope:curator'] }
  Shelf:
    fields:
      label: { type: string }
      books: { type: integer, readOnly: true, default: 0 }
  Section:
    parent: Shelf
    fields: { code: { type: string, unique: true } }
  Book:
    parent: Shelf
    fields:
      title: { type: string }
      lent: { type: boolean, default: false, filter: true }
      author: { references: Author, optional: true, filter: true }
      section: { references: Section, optional: true }
operations:
  lend_book:
    route: POST /books/{book_id}/lend
    within: Book
    body: { days: { type: integer, default: 14 } }
    output: { shelf: { type: string }, days: { type: integer } }
    errors: [loan/too_long]
`;

const effects = `
error_types:
  - id: LoanError
    variants: [{ name: TooLong, payload: { most: Int }, message: 'At most {most} days' }]
  - id: ShelfError
    variants: [{ name: AlreadyFull }, { name: Loan, payload: LoanError }]
environment_types:
  - id: Settings
    fields: [{ name: max_days, type: Int, default: 30 }]
`;

const custom = {
  'hooks/book.ts': `import { ShelfError } from '../../domain/errors.js';
import { err } from '../../domain/index.js';
import type { BookHooks } from '../../domain/resources.js';

export const hooks: BookHooks = {
  beforeCreate(_env, { values }) {
    values.title = values.title.trim();
  },
  async afterCreate(env, { parents: { shelf } }) {
    const { books } = await env.store.shelf.update(shelf.id, { books: shelf.books + 1 });
    if (books > 3) return err(ShelfError.alreadyFull());
  },
};
`,
  'operations/lend-book.ts': `import { LoanError } from '../../domain/errors.js';
import { err, ok, type CustomOperation } from '../../domain/index.js';

export const lendBook: CustomOperation<'lend_book'> = async (env, { row, parents, body }) => {
  await env.store.book.update(row.id, { lent: true });
  const most = env.settings.max_days;
  return body.days > most ? err(LoanError.tooLong({ most })) : ok({ shelf: parents.shelf.label, days: body.days });
};
`,
};

let dir: string;
beforeAll(async () => {
  dir = (await builtProject({ api, effects, custom })).service();
});

it("type-checks with the user's hooks and operations", () => {
  expect(typeErrors([dir])).toEqual([]);
});

for (const { name, available, freshUrl } of databases)
  describe.skipIf(!available)(`on ${name}`, () => {
    let service: RunningService;
    let curator: User, reader: User, stranger: User;
    beforeAll(async () => {
      service = await start(dir, { DATABASE_URL: await freshUrl(), MAX_DAYS: '20' });
      curator = User.issued(service, { scope: 'read curator' });
      [reader, stranger] = [User.issued(service), User.issued(service)];
    });
    afterAll(() => service?.stop());

    const newShelf = async (owner = reader) =>
      `/shelves/${(await owner.create('/shelves', { label: 'Hall' })).id}`;

    it('keeps every kind of field, and sends nothing that is writeOnly', async () => {
      const sent = { name: 'Multatuli', born: '1820-03-02T10:00:00+01:00', rating: 19.99 };
      const { id } = await curator.create('/authors', {
        ...sent,
        pin: '1',
        address: { city: 'Ede', door_code: '2' },
        notes: { key: '3', any: 4 },
      });
      const { created_at, updated_at, ...stored } = (
        await User.anonymous(service).call('GET', `/authors/${id}`)
      ).data;
      expect(stored).toEqual({
        id,
        ...sent,
        address: { city: 'Ede', country: 'NL' },
        mentor: null,
        prizes: null,
        notes: { any: 4 },
      });

      const refused = await curator.call('POST', '/authors', {
        name: 'X',
        address: { town: 'Ede' },
        prizes: [
          { a: 1, b: 2 },
          { b: 2, a: 1 },
        ],
        notes: { checked: true },
      });
      expect(refused.body.error.details.map(({ field }: any) => field)).toEqual([
        'address.city',
        'address.town',
        'prizes',
        'notes.checked',
      ]);
    });

    it('sorts instants by time, not by text, with unset ones last', async () => {
      await curator.create('/authors', { name: 'none' });
      await curator.create('/authors', { name: 'second', born: '2000-01-01T09:00:00Z' });
      await curator.create('/authors', { name: 'first', born: '2000-01-01T10:00:00+05:00' });
      const { items } = (await reader.call('GET', '/authors?sort=born')).data;
      expect(items.map(({ name }: any) => name).slice(-3)).toEqual(['first', 'second', 'none']);
    });

    it('lets two rows come to refer to each other at once', async () => {
      for (let round = 0; round < 5; round++) {
        const prizes = [1, '1', [1], { a: 1 }];
        const one = await curator.create('/authors', { name: `One ${round}`, prizes });
        const other = await curator.create('/authors', { name: `Other ${round}` });
        const answers = await Promise.all([
          curator.call('PATCH', `/authors/${one.id}`, { mentor: other.id }),
          curator.call('PATCH', `/authors/${other.id}`, { mentor: one.id }),
        ]);
        expect(answers.map(({ status }) => status)).toEqual([200, 200]);
      }
    });

    it('admits by scope', async () => {
      expect((await reader.call('POST', '/authors', { name: 'No' })).status).toBe(403);
      expect(
        (
          await User.issued(service, { roles: ['curator'] }).call('POST', '/authors', {
            name: 'Yes',
          })
        ).status,
      ).toBe(201);
    });

    it('keeps rows, and what is under them, private to their creator', async () => {
      const shelf = await newShelf();
      const book = await reader.create(`${shelf}/books`, { title: 'Mine' });
      const answers = await Promise.all([
        stranger.call('GET', shelf),
        stranger.call('GET', `${shelf}/books`),
        stranger.call('POST', `${shelf}/books`, { title: 'Planted' }),
        stranger.call('POST', `/books/${book.id}/lend`),
      ]);
      expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
      expect((await stranger.call('GET', '/shelves')).data.total).toBe(0);
    });

    it('holds a field unique, within its parent if it has one', async () => {
      await curator.create('/authors', { name: 'Once' });
      expect((await curator.call('POST', '/authors', { name: 'Once' })).body.error).toMatchObject({
        code: 'resource/conflict',
        details: [{ field: 'name' }],
      });
      const [one, other] = [await newShelf(), await newShelf()];
      await reader.create(`${one}/sections`, { code: 'A' });
      await reader.create(`${other}/sections`, { code: 'A' });
      expect((await reader.call('POST', `${one}/sections`, { code: 'A' })).status).toBe(409);
    });

    it('checks references, and keeps a row while others refer to it', async () => {
      const [shelf, other] = [await newShelf(), await newShelf()];
      const author = await curator.create('/authors', { name: 'Referred' });
      const section = await reader.create(`${shelf}/sections`, { code: 'A' });
      const misplaced = await reader.call('POST', `${other}/books`, {
        title: 'B',
        author: section.id,
        section: section.id,
      });
      expect(misplaced.body.error.details.map(({ field }: any) => field)).toEqual([
        'author',
        'section',
      ]);

      await reader.create(`${shelf}/books`, { title: 'B', author: author.id, section: section.id });
      expect(
        (await reader.call('GET', `${shelf}/books?author=${author.id}&lent=false`)).data.total,
      ).toBe(1);
      expect((await curator.call('DELETE', `/authors/${author.id}`)).status).toBe(409);
      expect((await reader.call('DELETE', shelf)).status).toBe(204);
      expect((await curator.call('DELETE', `/authors/${author.id}`)).status).toBe(204);
    });

    it("runs hooks in the write's transaction, one writer to a parent at a time", async () => {
      const shelf = await newShelf();
      const answers = await Promise.all(
        [1, 2, 3, 4, 5].map(() => reader.call('POST', `${shelf}/books`, { title: ' B ' })),
      );
      expect(answers.map(({ data, code }) => code ?? data.title).sort()).toEqual([
        'B',
        'B',
        'B',
        'shelf/already_full',
        'shelf/already_full',
      ]);
      expect((await reader.call('GET', shelf)).data.books).toBe(3);
      expect((await reader.call('GET', `${shelf}/books`)).data.total).toBe(3);
    });

    it('undoes what a custom operation wrote before it failed', async () => {
      const books = `${await newShelf()}/books`;
      const { id } = await reader.create(books, { title: 'B' });
      const refused = await reader.call('POST', `/books/${id}/lend`, { days: 21 });
      expect([refused.status, refused.body.error.message]).toEqual([400, 'At most 20 days']);
      expect((await reader.call('GET', `${books}/${id}`)).data.lent).toBe(false);

      expect((await reader.call('POST', `/books/${id}/lend`)).data).toEqual({
        shelf: 'Hall',
        days: 14,
      });
      expect((await reader.call('GET', `${books}/${id}`)).data.lent).toBe(true);
    });
  });
