version: '1.0'
service: { name: library }

accounts:
  roles: [staff, auditor]
  routes:
    [
      register,
      login,
      refresh,
      logout,
      me,
      update_me,
      change_password,
      forgot_password,
      reset_password,
    ]
  fields:
    name: { type: string, maxLength: 50 }
    verified: { type: boolean, readOnly: true, default: false }

resources:
  Branch:
    key: code
    roles: [head, clerk]
    member_fields: [name]
    soft_delete: true
    access: { read: [head, clerk, scope:staff], members: [head, clerk, scope:staff] }
    fields:
      code: { type: string, pattern: '^[a-z]{6}$', unique: true, ignore_case: true }

  Shelf:
    parent: Branch
    key: number
    roles: [keeper, helper]
    soft_delete: true
    access:
      { read: [head, keeper, helper], delete: [clerk, keeper], members: [head, keeper, helper] }
    fields:
      number: { type: integer, minimum: 1, maximum: 100000, unique: true }

  Book:
    parent: Branch
    batch: true
    search: [title, notes]
    soft_delete: true
    audit: true
    access: { create: [head, clerk], read: authenticated, update: creator, delete: creator }
    fields:
      title:
        { type: string, minLength: 1, maxLength: 80, ignore_case: true, filter: true, sort: true }
      notes: { type: string, maxLength: 80, optional: true, filter: true, sort: true }
      price:
        {
          type: string,
          format: decimal,
          scale: 2,
          exclusiveMinimum: 0,
          maximum: 500,
          optional: true,
          filter: true,
          sort: true,
        }
      weight: { type: number, multipleOf: 0.5, minimum: 0, exclusiveMaximum: 50, filter: true }
      bought_at: { type: string, format: date-time, optional: true, filter: true, sort: true }
      keywords:
        { type: array, items: { type: string }, minItems: 1, maxItems: 3, uniqueItems: true }
      lock_code: { type: string, writeOnly: true, optional: true }
      shelf_id: { references: Shelf, optional: true, on_delete: set_null, filter: true }

  Loan:
    parent: User
    access: { read: [self, scope:auditor] }
    fields:
      book_id: { references: Book, on_delete: cascade }
      witness_id: { references: User, optional: true }

  Wish:
    fields:
      text: { type: string, maxLength: 80 }
      earlier_ids: { type: array, references: Wish, on_delete: set_null, filter: true }

  Remark:
    parent: Wish
    access: { create: creator, read: creator }
    fields:
      text: { type: string, maxLength: 80 }

operations:
  lend_book:
    route: POST /books/{book_id}/lend
    within: Book
    access: [clerk]
  close_branch:
    route: POST /branches/{code}/close
    within: Branch
    access: [head]
