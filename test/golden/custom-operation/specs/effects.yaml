version: '1.0'

error_types:
  - id: NoteError
    variants:
      - name: AlreadyShared
        http_status: 409
        payload:
          url: { type: string }
        message: 'The note is already shared at {url}'
