const text = { type: 'string', filter: true, sort: true };
const decimal = { ...text, format: 'decimal', scale: 2 };
const optional = (field) => ({ ...field, optional: true });
const reference = (references, on_delete) => optional({ references, on_delete, filter: true });
const shared = { read: 'authenticated', update: 'authenticated' };

/** The `resources` of api.yaml. A rule that is not stated admits the creator alone. */
export const resources = {
  Tag: { tenant_claim: 'org_id', fields: { label: text } },
  Customer: {
    tenant_claim: 'org_id',
    key: 'handle',
    soft_delete: true,
    access: shared,
    fields: {
      handle: { ...text, unique: true, ignore_case: true },
      tag_id: reference('Tag', 'restrict'),
    },
  },
  Invoice: {
    parent: 'Customer',
    soft_delete: true,
    audit: true,
    access: shared,
    unique: [['series', 'number']],
    search: ['title', 'series'],
    fields: {
      title: text,
      series: optional({ ...text, ignore_case: true }),
      number: optional({ type: 'integer', filter: true, sort: true }),
      total: optional(decimal),
      pin: optional({ type: 'string', writeOnly: true }),
      payer_id: reference('Customer', 'restrict'),
      tag_ids: { type: 'array', references: 'Tag', on_delete: 'set_null', filter: true },
    },
  },
  Note: {
    tenant_claim: 'org_id',
    audit: true,
    search: ['body'],
    fields: {
      body: optional(text),
      amount: decimal,
      invoice_id: reference('Invoice', 'cascade'),
      tag_id: reference('Tag', 'cascade'),
      customer_id: reference('Customer', 'set_null'),
    },
  },
};

export const fieldsOf = (type) => Object.entries(resources[type].fields);
export const referencesOf = (type) => fieldsOf(type).filter(([, field]) => field.references);
export const includeName = (name) => name.replace(/_id(s?)$/, '$1');
