# yaml-language-server: $schema=../node_modules/stdgen/schemas/effects.schema.json
#
# The service's errors, and the settings that it reads from its environment.
version: '1.0'

# An operation may return each error whose status it lists under `responses`.
error_types: []
#  - id: OrderError
#    variants:
#      # Callers see the code order/payment_required.
#      - { name: PaymentRequired, http_status: 402, message: 'Pay first' }

environment_types: []
#  - id: Settings
#    fields:
#      # Read from SITE_URL, and validated when the service starts.
#      - { name: site_url, type: String, default: 'http://127.0.0.1:3000' }
