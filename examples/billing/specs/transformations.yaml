version: '1.0'
transformations:
  - id: logging
  - id: auth
  - id: validation
  - id: security_headers
  - id: rate_limit
    config:
      rules:
        - { operations: [register], limit: 20, window_s: 60, by: ip }
        - { limit: 600, window_s: 60, by: user }
  - id: timeout
    applies_to: { exclude: [upload_pdf] } # a slow client needs longer
