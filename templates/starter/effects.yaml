# yaml-language-server: $schema=../node_modules/stdgen/schemas/effects.schema.json
#
# The service's errors, and the settings that it reads from its environment.
version: '1.0'

error_types:
  - id: NoteError
    variants:
      # Your code returns it as a typed error; callers see the code note/already_published.
      - name: AlreadyPublished
        http_status: 409
        payload:
          title: { type: string }
        message: 'The note {title} is already published'

environment_types:
  - id: Settings
    fields:
      # Read from SITE_URL, and validated when the service starts.
      - { name: site_url, type: String, default: 'http://127.0.0.1:3000' }
