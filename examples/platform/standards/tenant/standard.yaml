id: tenant
summary: Every request names a tenant that its caller belongs to.
config:
  header: { type: string, default: X-Tenant }
inside: [auth]
errors:
  - { code: tenant/missing, http_status: 400, message: 'Name a tenant in {header}' }
  - { code: auth/forbidden }
headers:
  request:
    - { name: '{header}', description: The tenant that the request is for., required: true }
env:
  tenant: The tenant that the request is for.
test:
  headers: { '{header}': acme }
  claims: { tenants: [acme] }
  env: { tenant: acme }
probes:
  - name: rejects a request with no tenant
    headers: { '{header}': null }
    expect: { error: tenant/missing }
  - name: rejects a caller of another tenant
    claims: { tenants: [other] }
    expect: { error: auth/forbidden }
