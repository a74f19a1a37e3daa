# yaml-language-server: $schema=../node_modules/stdgen/schemas/api.schema.json
#
# This service's resources and operations. After a change, run `stdgen build`.
version: '1.0'

service: { name: notes, title: Notes, prefix: /api/v1 }

# Adds register, login, refresh, logout and me. Remove it if tokens come from another issuer.
accounts:
  fields:
    display_name: { type: string, minLength: 1, maxLength: 100, optional: true }

resources:
  # Generates create, list, get, replace, update and delete. A row is private to its creator.
  Note:
    path: /notes
    # A field is JSON Schema, plus optional, unique, filter, sort and references.
    fields:
      title: { type: string, minLength: 1, maxLength: 200, sort: true }
      body: { type: string, maxLength: 10000, optional: true }
      tags: { type: array, items: { type: string }, maxItems: 20, default: [] }
      published: { type: boolean, default: false, readOnly: true, filter: true }
    # To share rows, give them members:
    # roles: [owner, editor, reader]
    # access: { update: [owner, editor] }

operations:
  # Responds with 501 until you write src/custom/operations/publish-note.ts in the service.
  publish_note:
    route: POST /notes/{note_id}/publish
    within: Note
    output: Note
    status: 200
    errors: [note/already_published]
