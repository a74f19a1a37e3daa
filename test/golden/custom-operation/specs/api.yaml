version: '1.0'

resources:
  Note:
    fields:
      title: { type: string, maxLength: 200 }

operations:
  share_note:
    route: POST /notes/{note_id}/share
    within: Note
    body:
      days: { type: integer, minimum: 1, default: 7 }
    output:
      url: { type: string, format: uri }
    errors: [note/already_shared]
