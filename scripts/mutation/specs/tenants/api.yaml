version: '1.0'
service: { name: tenants }

resources:
  Customer:
    tenant_claim: org_id
    key: handle
    search: [name]
    soft_delete: true
    audit: true
    access: { read: authenticated, delete: [scope:admin] }
    fields:
      handle: { type: string, pattern: '^[a-z]{8}$', unique: true }
      name: { type: string, maxLength: 80, filter: true, sort: true }

  Order:
    parent: Customer
    batch: true
    access: { read: authenticated }
    fields:
      total: { type: integer, optional: true, filter: true, sort: true }
      payer_id: { references: Customer, optional: true }
