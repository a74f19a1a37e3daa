# yaml-language-server: $schema=../node_modules/stdgen/schemas/transformations.schema.json
#
# Which standards apply, and where. Several services can share this file through `extends`.
version: '1.0'

transformations:
  # These three always apply, listed or not.
  - id: request_id
  - id: error_handler
  - id: response_format
    # If clients already rely on the API's bodies, this keeps successful ones out of the envelope:
    # config: { wrap: none }

  - id: logging
    config: { format: json, level: info }

  # Denies by default. To open an operation, give it `security: []` in the OpenAPI document.
  - id: auth
    config: { type: jwt }

  - id: validation
    config: { max_body_bytes: 1048576 } # uploads too

  - id: security_headers

  - id: rate_limit
    config:
      rules:
        - { limit: 600, window_s: 60, by: user }

  # Remove `enabled: false` to switch one on.
  - id: cors # for the origins in ALLOWED_ORIGINS
    enabled: false

  - id: metrics
    enabled: false
