version: '1.0'

resources:
  Note:
    events: true
    fields:
      title: { type: string, maxLength: 200 }

jobs:
  send_digest:
    attempts: 5
    payload:
      user_id: { type: string }
      days: { type: integer, default: 7 }
