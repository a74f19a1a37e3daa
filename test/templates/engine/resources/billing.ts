// A service with every option of a resource, for the suites beside this file.
import type { TestSpecs } from '../../../support/build.js';

const api = `
accounts: {}
resources:
  Note:
    parent: User
    access: { read: [self, scope:support] }
    fields:
      text: { type: string }
      reviewer_id: { references: User, optional: true, on_delete: set_null }
  Country:
    routes: []
    access: { read: authenticated }
    fields:
      code: { type: string, unique: true }
  Org:
    tenant_claim: org_id
    key: slug
    roles: [owner, clerk]
    soft_delete: true
    events: true
    fields:
      slug: { type: string, unique: true, ignore_case: true }
  Customer:
    parent: Org
    search: [name]
    soft_delete: true
    access: { read: [owner] }
    fields:
      name: { type: string, filter: true, sort: true }
      country_id: { references: Country, optional: true }
      pin: { type: string, writeOnly: true, optional: true }
  Tag:
    parent: Org
    routes: [create, list, delete]
    fields:
      label: { type: string, default: plain }
      related: { type: array, references: Tag, on_delete: set_null }
  Invoice:
    parent: Org
    unique: [[year, number]]
    audit: true
    soft_delete: true
    batch: true
    events: true
    fields:
      year: { type: integer, optional: true, filter: true }
      number: { type: integer, optional: true, sort: true }
      total: { type: string, format: decimal, scale: 2, minimum: 0, maximum: 1000000000000000, default: '0', filter: true }
      status: { enum: [draft, sent], default: draft, filter: true }
      customer_id: { references: Customer, optional: true, filter: true }
      tags: { type: array, references: Tag, on_delete: set_null, filter: true }
      secret: { type: string, writeOnly: true, optional: true }
      bank:
        optional: true
        properties: { name: { type: string }, iban: { type: string, writeOnly: true } }
  Line:
    parent: Invoice
    key: position
    audit: true
    fields:
      position: { type: integer, unique: true }
      tag_id: { references: Tag, optional: true, on_delete: cascade }
  Memo:
    soft_delete: true
    key: name
    access: { read: [scope:support], delete: authenticated }
    fields:
      name: { type: string, unique: true, filter: true }
  Legacy:
    fields:
      q: { type: string, filter: true }
      after: { type: integer, filter: true }
      include: { type: boolean, filter: true }
      previous_id: { references: Legacy, optional: true }
operations:
  send_invoice:
    route: POST /orgs/{org_id}/invoices/{invoice_id}/send
    within: Invoice
    output: Invoice
  peek_org: { route: 'GET /orgs/{slug}/peek', within: Org, output: Org }
`;

const custom = {
  'operations/send-invoice.ts': `import { ok, type CustomOperation } from '../../domain/index.js';
export const sendInvoice: CustomOperation<'send_invoice'> = async (env, { row }) =>
  ok(await env.store.invoice.update(row.id, { status: 'sent' }));
`,
  'operations/peek-org.ts': `import { ok, type CustomOperation } from '../../domain/index.js';
export const peekOrg: CustomOperation<'peek_org'> = async (_env, { row }) => ok(row);
`,
  'hooks/memo.ts': `import { err, forbidden, ok } from '../../domain/index.js';
import type { MemoHooks } from '../../domain/resources.js';
export const hooks: MemoHooks = {
  beforeList: (_env, { where }) => (where.name === 'secret' ? err(forbidden()) : ok()),
};
`,
  'hooks/customer.ts': `import { err, forbidden, ok } from '../../domain/index.js';
import type { CustomerHooks } from '../../domain/resources.js';
export const hooks: CustomerHooks = {
  beforeGet: (_env, { row }) => (row.name === 'Guarded' ? err(forbidden()) : ok()),
  afterGet(_env, { row }) {
    if (row.name === 'Masked') row.name = '***';
  },
  beforeList(_env, { where }) {
    where.name ??= { not: 'Guarded' };
  },
  afterList(_env, { page }) {
    for (const row of page.items) if (row.name === 'Masked') row.name = '***';
  },
};
`,
};

export const billing = {
  standards: ['auth', 'validation', 'cache', 'idempotency'],
  api,
  custom,
} satisfies TestSpecs;
