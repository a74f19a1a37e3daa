openapi: 3.1.0
info: { title: Tenants, version: '1' }
paths:
  /reports:
    get:
      operationId: get_report
      security: [{ oauth: [read, export] }, { oauth: [admin] }]
      responses:
        '204': { description: Done }
components:
  securitySchemes:
    oauth:
      type: oauth2
      flows:
        clientCredentials:
          tokenUrl: https://login.example/token
          scopes: { read: Reads, export: Exports, admin: Does all }
