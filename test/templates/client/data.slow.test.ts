import { afterAll, beforeAll, expect, it } from 'vitest';
import { builtProject } from '../../support/build.js';
import type { Project } from '../../support/project.js';
import { start, type RunningService } from '../../support/service.js';
import { User } from '../../support/users.js';
import { billing } from '../engine/resources/billing.js';
import { clientOf, clientTypeErrors, EXACTLY } from './support.js';

const params = { org_slug: 'acme' };
let project: Project, service: RunningService, api: any;

beforeAll(async () => {
  project = await builtProject(billing);
  service = await start(project.service());
  const { token } = User.issued(service, { org_id: 'one' });
  api = (await clientOf(project)).createClient({ baseUrl: service.origin, token });
  await api.createOrg({ body: { slug: 'acme' } });
  for (const name of ['b', 'a,b', 'a']) await api.createCustomer({ params, body: { name } });
});
afterAll(() => service.stop());

it('walks the pages of a list, and throws its failure', async () => {
  const pages = [];
  const query = { sort: ['-name', 'created_at'], size: 2 };
  for await (const { items } of api.listCustomers.pages({ params, query }))
    pages.push(items.map(({ name }: any) => name));
  expect(pages).toEqual([['b', 'a,b'], ['a']]);
  await expect(api.listCustomers.pages({ params: { org_slug: 'none' } }).next()).rejects.toThrow(
    'resource/not_found',
  );
});

it('keeps a comma inside a value of a list', async () => {
  const found = async (names: string[]) =>
    (await api.listCustomers({ params, query: { 'name[in]': names } })).data.items.map(
      ({ name }: any) => name,
    );
  expect([await found(['a,b']), await found(['a,b', 'a']), await found(['a', 'b'])]).toEqual([
    ['a,b'],
    ['a,b', 'a'],
    ['b', 'a'],
  ]);
  await expect(found([])).rejects.toThrow(TypeError);
});

it('sends an ETag back', async () => {
  const { etag } = await api.getOrg({ params });
  expect(await api.getOrg({ params, ifNoneMatch: etag })).toMatchObject({
    ok: true,
    status: 304,
    data: undefined,
  });
  const write = () => api.updateOrg({ params, body: {}, ifMatch: etag });
  expect([(await write()).status, (await write()).error.code]).toEqual([
    200,
    'resource/precondition_failed',
  ]);
});

it('types a result by what the call passes', () => {
  const usage = `import { createClient, unwrap } from './index.js';
import type { Client, CustomerExpanded, DataOf, InputOf, Invoice, InvoiceExpanded, InvoicePage, Legacy } from './index.js';
${EXACTLY}
const api = createClient({ baseUrl: '' });
const params = { org_slug: 'a', invoice_id: 'b' };
const input: InputOf<'listInvoices'> = { params, query: { sort: '-number', 'total[gte]': '1', 'status[in]': ['sent'] } };
exactly<Invoice[]>()((await unwrap(api.listInvoices(input))).items);
export const page = (data: DataOf<'listInvoices'>): InvoicePage => data;
exactly<string | null>()((await unwrap(api.listInvoices({ params, query: { after: '' } }))).next);
exactly<Invoice>()(await unwrap(api.getInvoice({ params })));
exactly<Invoice | undefined>()(await unwrap(api.getInvoice({ params, ifNoneMatch: 'a' })));
exactly<CustomerExpanded | null | undefined>()((await unwrap(api.getInvoice({ params, query: { include: 'customer.country' } }))).customer);
for await (const { items } of api.listInvoices.pages({ params, query: { include: ['tags'] } })) exactly<InvoiceExpanded[]>()(items);
for await (const { next } of api.listOrgs.pages()) exactly<string | null>()(next);
exactly<Legacy[]>()((await unwrap(api.listLegacies({ query: { after: 1, include: true } }))).items);
export const fake: Pick<Client, 'listInvoices' | 'getInvoice'> = {
  listInvoices: (given: InputOf<'listInvoices'>) => api.listInvoices(given),
  getInvoice: (given: InputOf<'getInvoice'>) => api.getInvoice(given),
};
// @ts-expect-error
await api.getInvoice({ params, query: { include: 'nothing' } });
// @ts-expect-error
await api.listInvoices({ params, query: { 'status[gt]': 'sent' } });
// @ts-expect-error
await api.listInvoices();
`;
  expect(clientTypeErrors(project, usage)).toEqual([]);
});
