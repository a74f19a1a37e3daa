import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { builtProject } from '../../../support/build.js';
import type { TestResponse } from '../../../support/http.js';
import { databases } from '../../../support/postgres.js';
import { start, type RunningService } from '../../../support/service.js';
import { typeErrors } from '../../../support/type-errors.js';
import { User } from '../../../support/users.js';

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
  Profile:
    fields:
      handle: { type: string }
      secret: { type: string, writeOnly: true }
      motto: { type: string, optional: true, default: Hello }
      visits: { type: integer, readOnly: true, default: 0 }
      risk: { type: integer, readOnly: true, writeOnly: true, default: 7 }
      prefs: { optional: true }
      home:
        optional: true
        required: [city, code]
        properties:
          city: { type: string }
          street: { type: string }
          country: { type: string, default: NL }
          code: { type: string, writeOnly: true }
          verified: { type: boolean, readOnly: true }
      cards:
        type: array
        default: []
        items: { properties: { name: { type: string }, pin: { type: string, writeOnly: true } } }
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
  verify_profile:
    route: POST /profiles/{profile_id}/verify
    within: Profile
    output: { stored: {}, id: { type: string } }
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
  'operations/verify-profile.ts': `import { ok, type CustomOperation } from '../../domain/index.js';

/** Sets a nested read-only value, and shows the row as it was stored, writeOnly values too. */
export const verifyProfile: CustomOperation<'verify_profile'> = async (env, { row, params }) => {
  await env.store.profile.update(row.id, { home: row.home && { ...row.home, verified: true } });
  return ok({ stored: row, id: params.profile_id });
};
`,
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
    let curator: User, reader: User, outsider: User;
    beforeAll(async () => {
      service = await start(dir, { DATABASE_URL: await freshUrl(), MAX_DAYS: '20' });
      curator = User.issued(service, { scope: 'read curator' });
      [reader, outsider] = [User.issued(service), User.issued(service)];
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

      const rejected = await curator.call('POST', '/authors', {
        name: 'X',
        address: { town: 'Ede' },
        prizes: [
          { a: 1, b: 2 },
          { b: 2, a: 1 },
        ],
        notes: { checked: true },
      });
      expect(rejected.body.error.details.map(({ field }: any) => field)).toEqual([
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
        const responses = await Promise.all([
          curator.call('PATCH', `/authors/${one.id}`, { mentor: other.id }),
          curator.call('PATCH', `/authors/${other.id}`, { mentor: one.id }),
        ]);
        expect(responses.map(({ status }) => status)).toEqual([200, 200]);
      }
    });

    it.each([
      [1234567.89, 201],
      [-98765432109.87, 201],
      [1e21, 201],
      [1234567.891, 422],
      [0.0100000000001, 422],
      [1e-12, 422],
    ])('checks multipleOf in decimal: %d gets %i', async (rating, status) => {
      const { status: got } = await curator.call('POST', '/authors', { name: `${rating}`, rating });
      expect(got).toBe(status);
    });

    it("takes a date-time's t and z in lower case", async () => {
      const born = '1900-01-01t10:00:00z';
      expect(await curator.create('/authors', { name: 'lower', born })).toMatchObject({ born });
    });

    it('takes an id in upper case, in a path, a reference and a filter', async () => {
      const shelf = await newShelf();
      const upper = shelf.replace(/[^/]+$/, (id) => id.toUpperCase());
      const { id } = await curator.create('/authors', { name: 'Upper' });
      const book = await reader.create(`${upper}/books`, { title: 'B', author: id.toUpperCase() });
      expect(book.author).toBe(id);
      const { items } = (await reader.call('GET', `${upper}/books?author=urn:uuid:${id}`)).data;
      expect(items).toEqual([book]);
    });

    describe('changing a row', () => {
      const home = { city: 'Ede', street: 'Dorpsstraat', country: 'BE', code: '12' };
      const cards = [{ name: 'visa', pin: '34' }];
      let path: string;
      let row: any;
      beforeEach(async () => {
        const sent = { handle: 'h', secret: 's', motto: null, prefs: { a: 1, b: 2 }, home, cards };
        path = `/profiles/${(await reader.create('/profiles', sent)).id}`;
        await stored();
        row = (await reader.call('GET', path)).data;
      });

      const stored = async () => (await reader.call('POST', `${path}/verify`)).data.stored;
      const merge = (patch: unknown, type = 'application/merge-patch+json') =>
        reader.call('PATCH', path, patch, { headers: { 'content-type': type } });
      const named = ({ status, body }: TestResponse) => [
        status,
        ...(body.error?.details ?? []).map(({ field }: any) => field),
      ];

      it('merges a merge patch, and replaces with plain JSON', async () => {
        const prefs = async (patch: unknown, type?: string) =>
          (await merge({ prefs: patch }, type)).data.prefs;
        expect(await prefs({ a: 9 })).toEqual({ a: 9, b: 2 });
        expect(await prefs({ a: null, c: { d: [null], e: null } })).toEqual({
          b: 2,
          c: { d: [null] },
        });
        expect(await prefs({ c: [1] }, 'Application/Merge-Patch+JSON; charset=utf-8')).toEqual({
          b: 2,
          c: [1],
        });
        expect(await prefs({ a: null }, 'application/json')).toEqual({ a: null });
        expect(await prefs(null)).toBeNull();
      });

      it('keeps the members that a merge patch leaves out, whether required or hidden', async () => {
        expect((await merge({ home: { street: null } })).status).toBe(200);
        const { street, ...rest } = home;
        expect((await stored()).home).toEqual({ ...rest, verified: true });
        expect((await merge({ home: { country: null } })).data.home.country).toBe('NL');
      });

      it.each([
        [{ home: { city: null } }, 'home.city'],
        [{ home: { city: 1 } }, 'home.city'],
        [{ home: { town: 'Ede' } }, 'home.town'],
        [{ home: { verified: null } }, 'home.verified'],
        [{ handle: null }, 'handle'],
        [{ other: 1 }, 'other'],
      ])('rejects the merge patch %j, and stores nothing', async (patch, field) => {
        expect(named(await merge(patch))).toEqual([422, field]);
        expect((await reader.call('GET', path)).data).toEqual(row);
      });

      it('lets no field grow past the limit of a body by merging', async () => {
        const half = 'x'.repeat(600_000);
        expect((await merge({ prefs: { a: half } })).status).toBe(200);
        expect(named(await merge({ prefs: { b: half } }))).toEqual([422, 'prefs']);
      });

      it.each(['PUT', 'PATCH'])('takes a row back by %s as it was received', async (method) => {
        const sent = method === 'PUT' ? row : { ...row, home: { ...row.home, code: '12' }, cards };
        const { data } = await reader.call(method, path, sent);
        expect(data).toEqual({ ...row, updated_at: expect.any(String) });
        expect(await stored()).toMatchObject({
          secret: 's',
          risk: 7,
          home: { ...home, verified: true },
          cards,
        });
      });

      it('takes an id and a time back in another spelling', async () => {
        const later = new Date(Date.parse(row.created_at) + 3_600_000).toISOString();
        const respelled = { id: row.id.toUpperCase(), created_at: later.replace('Z', '0+01:00') };
        const { data } = await reader.call('PUT', path, { ...row, ...respelled });
        expect(data).toMatchObject({ id: row.id, created_at: row.created_at });
      });

      it('keeps writeOnly members through an edit, but not for another item of a list', async () => {
        const edits = { home: { ...row.home, city: 'Epe' }, cards: [{ name: 'amex' }] };
        await reader.call('PUT', path, { ...row, ...edits });
        const now = await stored();
        expect([now.home.code, now.cards]).toEqual(['12', [{ name: 'amex' }]]);
      });

      it('needs a required writeOnly member where none is stored', async () => {
        await merge({ home: null });
        const response = await reader.call('PUT', path, { handle: 'h', home: { city: 'Ede' } });
        expect(named(response)).toEqual([422, 'home.code']);
      });

      it('names each read-only value that differs, and confirms no guess at a hidden one', async () => {
        const response = await reader.call('PUT', path, {
          ...row,
          id: reader.id,
          visits: 1,
          home: { ...row.home, verified: false },
          updated_at: '2001-01-01T00:00:00Z',
          risk: 7,
        });
        expect(named(response)).toEqual([
          422,
          'id',
          'visits',
          'home.verified',
          'updated_at',
          'risk',
        ]);
      });

      it('moves no row to another parent', async () => {
        const books = `${await newShelf()}/books`;
        const book = await reader.create(books, { title: 'B' });
        const put = (body: object) => reader.call('PUT', `${books}/${book.id}`, body);
        expect(named(await put({ ...book, shelf_id: row.id }))).toEqual([422, 'shelf_id']);
        expect((await put(book)).status).toBe(200);
      });

      it('gives a custom operation the id of its row as that is stored', async () => {
        const response = await reader.call('POST', `/profiles/${row.id.toUpperCase()}/verify`);
        expect(response.data.id).toBe(row.id);
      });
    });

    it('publishes the schema of a merge patch', async () => {
      const { paths } = (await service.call('GET', '/openapi.json')).body;
      const { content } = paths['/api/v1/profiles/{profile_id}'].patch.requestBody;
      const { home } = content['application/merge-patch+json'].schema.properties;
      expect(Object.keys(content)[0]).toBe('application/json');
      expect([home.required, home.properties.city]).toEqual([
        undefined,
        { type: ['string', 'null'] },
      ]);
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
      const responses = await Promise.all([
        outsider.call('GET', shelf),
        outsider.call('GET', `${shelf}/books`),
        outsider.call('POST', `${shelf}/books`, { title: 'Planted' }),
        outsider.call('POST', `/books/${book.id}/lend`),
      ]);
      expect(responses.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
      expect((await outsider.call('GET', '/shelves')).data.total).toBe(0);
    });

    it('keeps a field unique, within its parent if it has one', async () => {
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
      const responses = await Promise.all(
        [1, 2, 3, 4, 5].map(() => reader.call('POST', `${shelf}/books`, { title: ' B ' })),
      );
      expect(responses.map(({ data, code }) => code ?? data.title).sort()).toEqual([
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
      const rejected = await reader.call('POST', `/books/${id}/lend`, { days: 21 });
      expect([rejected.status, rejected.body.error.message]).toEqual([400, 'At most 20 days']);
      expect((await reader.call('GET', `${books}/${id}`)).data.lent).toBe(false);

      expect((await reader.call('POST', `/books/${id}/lend`)).data).toEqual({
        shelf: 'Hall',
        days: 14,
      });
      expect((await reader.call('GET', `${books}/${id}`)).data.lent).toBe(true);
    });
  });
