version: '1.0'

transformations:
  - id: cors
  - id: auth
    config:
      issuer: https://${AUTH_HOST}/
  - id: rate_limit
    config:
      rules:
        - { limit: '${RATE_LIMIT:-600}', window_s: 60 }
  - id: validation
  - id: cache
    applies_to: { include: [list_notes] }
  - id: retry
  - id: timeout
