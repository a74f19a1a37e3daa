version: '1.0'
environment_types:
  - id: Settings
    fields:
      - { name: catalog_url, type: String, default: 'http://127.0.0.1:3001/api/v1' }
