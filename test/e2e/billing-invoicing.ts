import { expect, it } from 'vitest';
import type { RunningService } from '../support/service.js';
import { openBooks, pay, register } from './billing-support.js';

/** The cases of billing.slow.test.ts that need only a running service, so that one build serves. */
export function invoicing(service: () => RunningService): void {
  it('admits the members of an organisation by their role', async () => {
    const { owner, org, body, draft, get } = await openBooks(service());
    const { url } = await draft();
    const other = await register(service());
    const rights = async () => [
      (await other.call('GET', url)).status,
      (await other.call('POST', `${org}/invoices`, body())).status,
    ];
    expect(await rights()).toEqual([403, 403]);
    expect((await other.call('GET', '/organisations')).data.items).toEqual([]);

    await owner.create(`${org}/members`, { email: other.email, role: 'viewer' });
    expect(await rights()).toEqual([200, 403]);
    await owner.call('PATCH', `${org}/members/${other.id}`, { role: 'accountant' });
    expect(await rights()).toEqual([200, 201]);
    expect((await get(`${org}/members`)).items).toMatchObject([
      { role: 'owner', user: { email: owner.email } },
      { role: 'accountant', user: { email: other.email } },
    ]);
    await owner.call('DELETE', `${org}/members/${other.id}`);
    expect(await rights()).toEqual([403, 403]);
  });

  it('keeps addresses and invoice numbers unique within an organisation', async () => {
    const [ours, theirs] = [await openBooks(service()), await openBooks(service())];
    const { owner, org, body } = ours;
    const twin = { name: 'Twin', email: 'aDA@EXAMPLE.com' };
    const taken = await owner.call('POST', `${org}/customers`, twin);
    expect([taken.status, taken.body.error.details]).toMatchObject([409, [{ field: 'email' }]]);
    expect((await ours.get(`${org}/customers?email=${twin.email}`)).items).toMatchObject([
      { email: 'Ada@example.com' },
    ]);

    await theirs.draft({ number: 7 });
    const post = async (fields: object) =>
      (await owner.call('POST', `${org}/invoices`, body(fields))).status;
    expect(await post({ number: 7 })).toBe(201);
    expect(await post({ number: 7 })).toBe(409);
    expect(await post({ number: 7, year: 2032 })).toBe(201);
    expect(await post({ number: 8, customer_id: theirs.customer.id })).toBe(422);
  });

  it('adds up the lines exactly', async () => {
    const { owner, draft } = await openBooks(service());
    const line = (quantity: number, unit_price: unknown) => {
      return { description: 'Work', quantity, unit_price };
    };
    const { url, total } = await draft({ lines: [line(3, '0.1'), line(1, '0.20'), line(2, '7')] });
    expect(total).toBe('14.50');

    // Past 2^53 cents, where a float has no odd numbers.
    const lines = [...Array(99).fill(line(10_000, '1000000000')), line(1, '0.01')];
    expect((await owner.call('PATCH', url, { lines })).data.total).toBe('990000000000000.01');
    for (const change of [
      { lines: [line(1, '0.001')] },
      { lines: [line(1, 0.1)] },
      { total: '1' },
    ]) {
      expect((await owner.call('PATCH', url, change)).status).toBe(422);
    }
  });

  it('lets only a draft be changed', async () => {
    const { owner, body, draft, get } = await openBooks(service());
    const { url } = await draft();
    expect((await owner.call('PATCH', url, { status: 'paid' })).status).toBe(422);
    const replaced = await owner.call('PUT', url, body({ title: 'Final' }));
    expect(replaced.data).toMatchObject({ title: 'Final', total: '100.00', status: 'draft' });
    expect((await owner.call('POST', `${url}/issue`)).data.status).toBe('issued');

    const responses = [
      await owner.call('PATCH', url, { title: 'Later' }),
      await owner.call('PUT', url, body()),
      await owner.call('DELETE', url),
      await owner.call('POST', `${url}/issue`),
    ];
    expect(responses.map(({ code }) => code)).toEqual(Array(4).fill('invoice/not_draft'));
    expect((await get(url)).title).toBe('Final');
  });

  it('finds invoices by words, ranges and tags, and embeds the customer', async () => {
    const { owner, org, draft, get } = await openBooks(service());
    const tag = await owner.create(`${org}/tags`, { label: 'urgent' });
    const costing = (unit_price: string) => [{ description: 'Work', quantity: 1, unit_price }];
    await draft({ title: 'Straßenbau, March', due_on: '2031-03-31', lines: costing('9.5') });
    await draft({ title: 'Design, April', due_on: '2031-04-30', lines: costing('120') });
    await draft({ title: 'Design, May', due_on: '2031-05-31', tag_ids: [tag.id] });
    const numbers = async (query: string) =>
      (await get(`${org}/invoices?${query}`)).items.map(({ number }: any) => number);

    expect(await numbers('q=STRASSE+march')).toEqual([1]);
    expect(await numbers('total[gte]=10&sort=total')).toEqual([3, 2]);
    expect(await numbers('due_on[gte]=2031-04-01&due_on[lt]=2031-05-01')).toEqual([2]);
    expect(
      (await get(`${org}/invoices?tag_ids=${tag.id}&include=customer,tags`)).items,
    ).toMatchObject([
      { number: 3, customer: { name: 'Ada Lovelace' }, tags: [{ label: 'urgent' }] },
    ]);
    expect((await get(`${org}/customers?q=lovel`)).total).toBe(1);
    expect((await get(`${org}/customers?q=babbage`)).total).toBe(0);
  });

  it('rejects a write to a version that has been replaced', async () => {
    const { owner, draft, get } = await openBooks(service());
    const { url } = await draft();
    const headers = { 'if-match': (await owner.call('GET', url)).headers.get('etag')! };
    expect((await owner.call('PATCH', url, { title: 'First' }, { headers })).status).toBe(200);
    expect((await owner.call('PATCH', url, { title: 'Second' }, { headers })).status).toBe(412);
    expect((await owner.call('POST', `${url}/issue`, undefined, { headers })).status).toBe(412);
    expect(await get(url)).toMatchObject({ title: 'First', status: 'draft' });
  });

  it('restores what was deleted, and keeps its history', async () => {
    const { owner, org, customer, draft, get } = await openBooks(service());
    const { url } = await draft();
    const customerUrl = `${org}/customers/${customer.id}`;
    await owner.call('PATCH', url, { title: 'Advice' });
    expect((await owner.call('DELETE', customerUrl)).status).toBe(409);
    for (const each of [url, customerUrl]) {
      expect((await owner.call('DELETE', each)).status).toBe(204);
      expect((await owner.call('GET', each)).status).toBe(404);
    }
    for (const each of [customerUrl, url]) {
      expect((await owner.call('POST', `${each}/restore`)).status).toBe(200);
    }
    expect((await get(`${url}/history`)).items).toMatchObject([
      { action: 'created', by: owner.id },
      { action: 'updated', changes: { title: { from: 'Consulting', to: 'Advice' } } },
      { action: 'deleted' },
      { action: 'restored' },
    ]);
  });

  it('takes a signed payment of the right amount for an issued invoice', async () => {
    const { draft, issued, get } = await openBooks(service());
    const [unsent, { id: reference, url }] = [await draft(), await issued()];
    expect((await pay(service(), { reference }, 'another key')).code).toBe('webhook/bad_signature');
    for (const wrong of [{ amount: '99.99' }, { currency: 'USD' }, { reference: unsent.id }]) {
      expect((await pay(service(), { reference, ...wrong })).status).toBe(204);
    }
    expect([(await get(unsent.url)).status, (await get(url)).status]).toEqual(['draft', 'issued']);

    const payment = { id: reference, reference, amount: '100' };
    const deliveries = await Promise.all([pay(service(), payment), pay(service(), payment)]);
    expect(deliveries.map(({ status }) => status)).toEqual([204, 204]);
    expect((await get(url)).status).toBe('paid');
  });

  it('keeps the PDF of an invoice', async () => {
    const { owner, draft } = await openBooks(service());
    const { url } = await draft();
    const pdf = `%PDF-1.7\n${'Größe '.repeat(300_000)}\n%%EOF`;
    const upload = (body: string, type = 'application/pdf') =>
      owner.call('PUT', `${url}/pdf`, undefined, { body, headers: { 'content-type': type } });
    expect((await owner.call('GET', `${url}/pdf`)).status).toBe(404);
    expect((await upload(pdf)).status).toBe(204);
    expect((await upload('<p>', 'text/html')).status).toBe(415);
    await owner.call('POST', `${url}/issue`);
    expect((await upload('%PDF-1.7')).code).toBe('invoice/not_draft');

    const { text, headers } = await owner.call('GET', `${url}/pdf`);
    expect(text === pdf).toBe(true);
    expect(headers.get('content-type')).toBe('application/pdf');
    expect(headers.get('content-disposition')).toContain('2031-1.pdf');
    expect((await (await register(service())).call('GET', `${url}/pdf`)).status).toBe(403);
  });
}
