version: '1.0'
transformations:
  - { id: error_handler, config: { format: problem } }
  - { id: response_format, config: { wrap: runtime } }
  - { id: logging, config: { redact: [card, user.address.*] } }
  - id: auth
    config:
      {
        algorithms: [ES256, HS256],
        issuer: library,
        audience: [web, app],
        transport: [bearer, cookie],
      }
  - id: validation
  - id: cache
  - id: idempotency
  - id: secrets
