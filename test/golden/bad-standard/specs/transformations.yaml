version: '1.0'

transformations:
  - id: auth
  - id: validation
  - id: ratelimit
  - id: timeout
    config: { default_ms: soon }
