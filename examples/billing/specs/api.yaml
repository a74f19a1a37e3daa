version: '1.0'
service: { name: billing, title: Billing }

x-money: &money { type: string, format: decimal, scale: 2, minimum: 0 }
x-currency: &currency { type: string, pattern: '^[A-Z]{3}$' }
x-readers: &readers [owner, accountant, viewer, scope:support]
x-writers: &writers [owner, accountant]
x-books: &books { read: *readers, create: *writers, update: *writers, delete: *writers }

accounts:
  roles: [support]
  routes: [register, login, refresh, logout, me, change_password, forgot_password, reset_password]
  min_password_length: 15
  fields:
    name: { type: string, minLength: 1, maxLength: 100 }

resources:
  Organisation:
    roles: [owner, accountant, viewer]
    member_fields: [email, name]
    # No delete: it would take the issued invoices with it.
    routes: [create, list, get, update, members]
    access: { read: *readers }
    fields:
      name: { type: string, minLength: 1, maxLength: 200, sort: true }

  Customer:
    parent: Organisation
    access: *books
    search: [name, email]
    soft_delete: true
    audit: true
    fields:
      name: { type: string, minLength: 1, maxLength: 200, sort: true }
      email: { type: string, format: email, unique: true, ignore_case: true, filter: true }

  Tag:
    parent: Organisation
    access: *books
    fields:
      label: { type: string, minLength: 1, maxLength: 50, unique: true, ignore_case: true }

  Invoice:
    parent: Organisation
    access: *books
    unique: [[year, number]]
    search: [title]
    soft_delete: true
    audit: true
    fields:
      year: { type: integer, minimum: 2000, maximum: 2999, filter: true, sort: true }
      number: { type: integer, minimum: 1, filter: true, sort: true }
      title: { type: string, minLength: 1, maxLength: 200 }
      customer_id: { references: Customer, filter: true }
      tag_ids: { type: array, references: Tag, on_delete: set_null, filter: true }
      due_on: { type: string, format: date, filter: true, sort: true }
      currency: { <<: *currency, default: EUR, filter: true }
      # The limits keep the total within a decimal's 18 digits.
      lines:
        type: array
        minItems: 1
        maxItems: 100
        items:
          type: object
          required: [description, quantity, unit_price]
          properties:
            description: { type: string, minLength: 1, maxLength: 200 }
            quantity: { type: integer, minimum: 1, maximum: 10000 }
            unit_price: { <<: *money, maximum: 1000000000 }
      total: { <<: *money, readOnly: true, default: '0.00', filter: true, sort: true }
      status: { enum: [draft, issued, overdue, paid], readOnly: true, default: draft, filter: true }

  # What the payment provider has reported. Support looks into those that settled no invoice.
  Payment:
    routes: [list]
    access: { read: [scope:support] }
    fields:
      provider_id: { type: string, minLength: 1, maxLength: 100, unique: true }
      reference: { type: string }
      amount: *money
      currency: *currency
      matched: { type: boolean, filter: true }

operations:
  issue_invoice:
    route: POST /organisations/{organisation_id}/invoices/{invoice_id}/issue
    within: Invoice
    access: *writers
    output: Invoice
    errors: [invoice/not_draft]

  upload_pdf:
    route: PUT /organisations/{organisation_id}/invoices/{invoice_id}/pdf
    within: Invoice
    access: *writers
    body: { format: binary, contentMediaType: application/pdf, minLength: 1, maxLength: 10000000 }
    errors: [invoice/not_draft]

  download_pdf:
    route: GET /organisations/{organisation_id}/invoices/{invoice_id}/pdf
    within: Invoice
    access: *readers
    output: { format: binary, contentMediaType: application/pdf }

  receive_payment:
    route: POST /webhooks/payments
    access: public
    raw_body: true
    headers:
      X-Signature: { type: string, pattern: '^[0-9a-f]{64}$' }
    body:
      id: { type: string, minLength: 1, maxLength: 100 }
      reference: { type: string, maxLength: 200, description: The id of the invoice }
      amount: *money
      currency: *currency
    errors: [webhook/bad_signature]

  disable_account:
    route: POST /users/{user_id}/disable
    access: [scope:support]

jobs:
  mark_overdue:
    schedule: '0 2 * * *'
