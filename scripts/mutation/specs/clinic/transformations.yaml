version: '1.0'
transformations:
  - { id: request_id, config: { header: X-Trace } }
  - { id: response_format, applies_to: { exclude: [get_visit] } }
  - id: logging
  - { id: cors, applies_to: { include: ['*_ward'] } }
  - { id: metrics, applies_to: { exclude: [get_visit] } }
  - { id: auth, config: { type: apikey, header: X-Clinic-Key } }
  - id: rate_limit
    config:
      rules:
        - { limit: 200, window_s: 60 }
        - { operations: [list_visits], limit: 50, window_s: 3600, by: user }
  - id: validation
