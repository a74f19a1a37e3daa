import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { builtProject } from '../../../support/build.js';
import { databases } from '../../../support/postgres.js';
import { JWT_SECRET } from '../../../support/service.js';
import { billing } from './billing.js';

let dir: string;
beforeAll(async () => {
  dir = (await builtProject(billing)).service();
});

const failsWith = (code: string) => ({ error: { code } });
const ok = { ok: true, value: undefined };

describe.for(databases.filter(({ available }) => available))(
  'env.store on $name',
  ({ freshUrl }) => {
    async function world() {
      const { createEnv } = await import(`${dir}/dist/env.js`);
      const root = await createEnv({
        DATABASE_URL: await freshUrl(),
        JWT_SECRET,
        LOG_LEVEL: 'silent',
      });
      onTestFinished(() => root.platform.stop());
      const envOf = (claims: object) => root.forCall({ caller: { id: 'ada', scopes: [], claims } });
      const [env, other] = [envOf({ org_id: 'one' }), envOf({ org_id: 'two' })];
      const org_id = (await env.store.org.insert({ slug: 'acme' })).id;
      return { root, envOf, env, other, store: env.store, org_id };
    }

    it("stays within the caller's tenant unless the code says otherwise", async () => {
      const { root, envOf, store, other, org_id } = await world();
      const { id } = await store.invoice.insert({ org_id, _tenant: 'two' });
      await store.membersOf('Org').insert({ row_id: org_id, user_id: 'ada', role: 'owner' });
      const { invoice } = other.store;
      await invoice.deleteAll({ org_id });
      expect([
        await invoice.find(id),
        await invoice.count(),
        (await invoice.history(id)).total,
      ]).toEqual([undefined, 0, 0]);
      expect(await other.store.membersOf('Org').count()).toBe(0);
      await expect(invoice.update(id, { year: 1 })).rejects.toMatchObject(
        failsWith('resource/not_found'),
      );
      await expect(invoice.insert({ org_id })).rejects.toMatchObject(
        failsWith('resource/conflict'),
      );
      await expect(
        other.store.membersOf('Org').insert({ row_id: org_id, user_id: 'eve', role: 'owner' }),
      ).rejects.toMatchObject(failsWith('resource/conflict'));

      await expect(envOf({}).store.invoice.count()).rejects.toMatchObject(
        failsWith('auth/forbidden'),
      );
      await expect(root.store.invoice.count()).rejects.toThrow(
        'needs forTenant(id) or acrossTenants()',
      );
      await expect(root.store.invoice.acrossTenants().insert({ org_id })).rejects.toThrow(
        'forTenant',
      );
      expect(() => invoice.forTenant(undefined)).toThrow(TypeError);
      expect(await invoice.forTenant('one').count()).toBe(1);
      expect(await root.store.invoice.acrossTenants().findAll()).toMatchObject([
        { id, _tenant: 'one' },
      ]);
    });

    it('inserts many rows in order, or none, and reads from an offset', async () => {
      const { env, store, org_id } = await world();
      const tag = await store.tag.insert({ org_id });
      const rows = Array.from({ length: 3000 }, (_, number) => ({
        org_id,
        year: 1,
        number,
        tags: [tag.id],
      }));
      await env.transaction(async ({ store }: any) => {
        await expect(store.invoice.insertMany([...rows, rows[0]])).rejects.toMatchObject(
          failsWith('resource/conflict'),
        );
        expect(await store.invoice.count()).toBe(0);
        return ok;
      });
      const stored = await store.invoice.insertMany(rows);
      expect(stored).toMatchObject(rows);
      expect(await store.invoice.findAll({ where: { tags: tag.id }, offset: 2998 })).toEqual(
        stored.slice(-2),
      );
      await store.tag.delete(tag.id);
      expect((await store.invoice.history(stored[2999].id)).items[1].changes).toEqual({
        tags: { from: [tag.id], to: [] },
      });
    });

    it('finds the same rows by a text index and without it', async () => {
      const { store, org_id } = await world();
      const names = [
        ...Array.from({ length: 1100 }, (_, at) => `Common ${at}`),
        '50%_"off" \\',
        '東京タワー',
        'İSTANBUL',
      ];
      const [first] = await store.customer.insertMany(names.map((name) => ({ org_id, name })));
      await store.customer.update(first.id, { name: 'Renamed' });
      const total = async (search: string) =>
        (await store.customer.list({ search, page: 1, size: 1 })).total;
      const counts = {
        COMMON: 1099,
        'common 1099': 1,
        renamed: 1,
        '%_"OFF" \\': 1,
        '%': 1,
        c_mmon: 0,
        京タワ: 1,
        東: 1,
        istanbul: 1,
        ' ': 1103,
      };
      for (const [search, count] of Object.entries(counts))
        expect(await total(search), search).toBe(count);
    });

    it('gives each write a new version, also within a millisecond', async () => {
      const { store, org_id } = await world();
      const { id, updated_at } = await store.tag.insert({ org_id });
      vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(updated_at) });
      onTestFinished(() => void vi.useRealTimers());
      const changed = await store.tag.update(id, {}, { if: { updated_at } });
      expect(Date.parse(changed.updated_at)).toBe(Date.parse(updated_at) + 1);
      const stale = failsWith('resource/precondition_failed');
      await expect(store.tag.update(id, {}, { if: { updated_at } })).rejects.toMatchObject(stale);
      await expect(store.tag.delete(id, { if: { updated_at } })).rejects.toMatchObject(stale);
    });

    it('writes a history in the same transaction, and keeps it past the row', async () => {
      const { env, store, other, org_id } = await world();
      const tag = await store.tag.insert({ org_id });
      const invoice = await store.invoice.insert({ org_id });
      const { id } = await store.line.insert({
        invoice_id: invoice.id,
        position: 1,
        tag_id: tag.id,
      });
      await env.transaction(
        async ({ store }: any) => (await store.line.update(id, { position: 2 }), { ok: false }),
      );
      await store.tag.delete(tag.id);
      await other.store.line.purgeHistory();
      const { items } = await store.line.history(id);
      expect(items).toMatchObject([{ action: 'created', by: 'ada' }, { action: 'deleted' }]);
      expect((await other.store.line.history(id)).total).toBe(0);

      const kept = await store.line.insert({ invoice_id: invoice.id, position: 1 });
      await store.line.purgeHistory();
      const entries = async (row: string) => (await store.line.history(row)).total;
      expect([await entries(id), await entries(kept.id)]).toEqual([0, 1]);
    });

    it('stores no writeOnly value in a history', async () => {
      const { store, org_id } = await world();
      const bank = { name: 'One', iban: 'hush' };
      const { id } = await store.invoice.insert({ org_id, secret: 'hush', bank });
      const [{ changes }] = (await store.invoice.history(id)).items;
      expect(changes.bank.to).toEqual({ name: 'One' });
      expect(changes).not.toHaveProperty('secret');
    });

    it('rejects a list that has an id twice', async () => {
      const { store, org_id } = await world();
      const { id } = await store.tag.insert({ org_id });
      await expect(store.invoice.insert({ org_id, tags: [id, id] })).rejects.toMatchObject(
        failsWith('validation/failed'),
      );
    });

    it('rewrites a list of references while one that it keeps is being deleted', async () => {
      const { env, store, org_id } = await world();
      const [old, added] = await store.tag.insertMany([{ org_id }, { org_id }]);
      const { id } = await store.invoice.insert({ org_id, tags: [old.id] });
      let deleting: Promise<unknown> | undefined;
      await env.transaction(async (inner: any) => {
        await inner.store.invoice.find(id, { lock: true });
        deleting = store.tag.delete(old.id).catch((error: unknown) => error);
        // Lets the delete lock the tag and wait for the invoice.
        await sleep(100);
        await inner.store.invoice.update(id, { tags: [old.id, added.id] });
        return ok;
      });
      expect(await deleting).toBeUndefined();
      expect((await store.invoice.find(id)).tags).toEqual([added.id]);
    });

    it('restores only what one delete hid, and purges with the history', async () => {
      const { store, org_id } = await world();
      const customer = await store.customer.insert({ org_id, name: 'Ada' });
      const [early, late] = await store.invoice.insertMany([
        { org_id, customer_id: customer.id },
        { org_id },
      ]);
      await expect(store.customer.delete(customer.id)).rejects.toMatchObject(
        failsWith('resource/conflict'),
      );
      await store.invoice.delete(early.id);
      await store.org.delete(org_id);
      await expect(store.invoice.restore(late.id)).rejects.toMatchObject(
        failsWith('resource/conflict'),
      );
      await store.org.restore(org_id);
      expect(await store.invoice.findAll()).toMatchObject([{ id: late.id }]);

      await store.customer.delete(customer.id);
      await expect(store.invoice.restore(early.id)).rejects.toMatchObject(
        failsWith('resource/conflict'),
      );
      await expect(store.customer.purge({})).rejects.toMatchObject(failsWith('resource/conflict'));
      await store.invoice.purge({});
      await store.customer.purge({});
      expect(await store.invoice.withDeleted().findAll()).toMatchObject([{ id: late.id }]);
      expect((await store.invoice.acrossTenants().history(early.id)).total).toBe(0);
    });

    it.for(['delete', 'refer'])(
      'leaves no reference to a hidden row if a %s is first to begin',
      async (first) => {
        const { env, store, org_id } = await world();
        const customer_id = (await store.customer.insert({ org_id, name: 'Ada' })).id;
        const steps = [
          ({ customer }: any) => customer.delete(customer_id),
          ({ invoice }: any) => invoice.insert({ org_id, customer_id }),
        ];
        const [one, other] = first === 'delete' ? steps : steps.toReversed();
        let second: Promise<unknown> | undefined;
        await env.transaction(async (inner: any) => {
          await one!(inner.store);
          second = other!(store).catch((error: unknown) => error);
          // Lets the other transaction get as far as it can before this one commits.
          await sleep(100);
          return ok;
        });
        expect(await second).toMatchObject(failsWith('resource/conflict'));
      },
    );
  },
);
