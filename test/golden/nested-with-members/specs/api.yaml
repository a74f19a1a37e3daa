version: '1.0'

resources:
  Team:
    roles: [owner, member]
    access: { delete: [owner], members: [owner] }
  Card:
    parent: Team
    fields:
      blocked_by: { references: Card, optional: true }
    access: { delete: creator }
