version: '1.0'
service: { name: clinic }

resources:
  Ward:
    roles: [head, nurse]
    access: { create: [scope:wards:open], read: public }
    fields:
      name: { type: string, maxLength: 40, filter: true }

  Visit:
    parent: Ward
    batch: true
    access: { create: [nurse], read: [head, nurse], update: [nurse], delete: creator }
    fields:
      bed: { enum: [left, right, window], filter: true }
