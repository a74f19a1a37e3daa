version: '1.0'
transformations:
  - id: tracing
  - id: propagation
  - id: logging
    config: { format: text }
  - id: auth
    config:
      {
        algorithms: [RS256],
        issuer: 'https://login.example/',
        audience: orders,
        scope_claims: [permissions],
      }
  - id: validation
  - id: idempotency
  - id: cache
  - { id: retry, config: { backoff: fibonacci, max_attempts: 5 } }
  - id: timeout
  - id: circuit_breaker
