# yaml-language-server: $schema=../node_modules/stdgen/schemas/transformations.schema.json
#
# Which standards apply, and where. Several services can share this file through `extends`.
version: '1.0'

transformations:
  # These three always apply, listed or not.
  - id: request_id
  - id: error_handler
  - id: response_format

  - id: logging
    config: { format: json, level: info }

  # Denies by default. To open an operation, give it `access: public` in api.yaml.
  - id: auth
    config: { type: jwt, access_ttl_s: 900 }

  - id: validation

  - id: security_headers

  - id: rate_limit
    config:
      rules:
        - { operations: [login, register], limit: 10, window_s: 60, by: ip }
        - { limit: 600, window_s: 60, by: user }

  # Remove `enabled: false` to switch one on.
  - id: cors # for the origins in ALLOWED_ORIGINS
    enabled: false

  - id: metrics
    enabled: false

  - id: cache
    enabled: false
    config: { ttl_s: 60 }
    applies_to: { include: [list_*] } # operation ids or paths
