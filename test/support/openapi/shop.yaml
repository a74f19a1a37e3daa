openapi: 3.0.3
info: { title: 'The "Shop" ${api}', version: 2.1.0 }
servers:
  - url: https://{region}.shop.example/{base}/
    variables: { region: { default: eu }, base: { default: api/v1 } }
security: []
paths:
  /tabs:
    get:
      {
        operationId: list-open-tabs,
        responses: &echo { 200: { description: The input, content: { application/json: {} } } },
      }
    post: { responses: *echo }
  /bins/{id}:
    get:
      operationId: class
      parameters: [{ name: id, in: path, required: true, schema: { type: integer, format: int64 } }]
      responses: *echo
  /bins/empty:
    get: { operationId: emptyBins, responses: *echo }
  /files/{name}.{format}:
    get:
      operationId: file
      parameters:
        - { name: name, in: path, required: true, schema: { type: string } }
        - { name: format, in: path, required: true, schema: { enum: [csv, txt] } }
      responses: *echo
  /größen/{name}:cancel:
    post:
      operationId: 取消
      parameters: [{ name: name, in: path, required: true, schema: { type: string } }]
      responses: *echo
  /{page}:
    servers: [{ url: / }]
    get:
      operationId: page
      security: [{ oauth: [] }]
      parameters: [{ name: page, in: path, required: true, schema: { type: string } }]
      responses: *echo
  /styles/{simple}/{label}/{matrix}:
    get:
      operationId: pathStyles
      parameters:
        - {
            name: simple,
            in: path,
            required: true,
            schema: &words { type: array, items: { type: string } },
          }
        - {
            name: label,
            in: path,
            required: true,
            style: label,
            explode: true,
            schema: &sizes { type: array, items: { type: integer } },
          }
        - {
            name: matrix,
            in: path,
            required: true,
            style: matrix,
            explode: true,
            schema: &point { $ref: '#/components/schemas/Point' },
          }
      responses: *echo
  /search:
    get:
      operationId: search
      parameters:
        - { name: size, in: query, schema: *sizes }
        - { name: csv, in: query, explode: false, schema: *sizes }
        - { name: words, in: query, explode: false, schema: *words }
        - { name: spaced, in: query, style: spaceDelimited, schema: *sizes }
        - { name: piped, in: query, style: pipeDelimited, schema: *words }
        - { name: near, in: query, schema: *point }
        - { name: flat, in: query, explode: false, schema: *point }
        - name: filter
          in: query
          style: deepObject
          schema:
            { type: object, properties: { at: *point, sizes: *sizes, open: { type: boolean } } }
        - { name: area, in: query, content: { application/json: { schema: *point } } }
        - { name: limit, in: query, schema: { oneOf: [{ type: integer }, { enum: [all] }] } }
        - { name: code, in: query, schema: { type: string, pattern: '^[\w-.]+\:\d$' } }
        - { name: X-Sizes, in: header, schema: *sizes }
        - { name: X-Point, in: header, explode: true, schema: *point }
        - {
            name: session,
            description: One of the resources.,
            in: cookie,
            schema: { type: string },
          }
        - { name: visits, in: cookie, schema: { type: integer } }
      responses: *echo
  /items:
    post:
      operationId: addItem
      requestBody: &item
        required: true
        content: { application/json: { schema: { $ref: '#/components/schemas/Item' } } }
      responses: *echo
    patch: { operationId: patchItem, requestBody: *item, responses: *echo }
    put:
      operationId: putItem
      requestBody: *item
      responses:
        200:
          {
            description: Changed,
            content: { application/json: { schema: { $ref: '#/components/schemas/Item' } } },
          }
        201:
          description: New
          headers:
            { Location: { required: true, schema: { type: string } }, X-Sizes: { schema: *sizes } }
          content: { application/hal+json: { schema: { $ref: '#/components/schemas/Item' } } }
        204: { description: The same }
        303: { description: Elsewhere }
        402: { description: Unpaid }
  /teams:
    post:
      operationId: addTeam
      requestBody:
        { content: { application/json: { schema: { $ref: '#/components/schemas/Team' } } } }
      responses: *echo
  /filters:
    post:
      operationId: filter
      requestBody:
        content: { application/json: { schema: { $ref: '#/components/schemas/Filter' } } }
      responses: *echo
  /pets:
    post:
      operationId: addPet
      requestBody:
        {
          required: true,
          content: &pet { application/json: { schema: { $ref: '#/components/schemas/Pet' } } },
        }
      responses: { 200: { description: The pet, content: *pet } }
  /mirror:
    post:
      operationId: mirror
      requestBody: { required: true, content: { application/json: {} } }
      responses:
        {
          200:
            {
              description: What is declared,
              content: { application/json: { schema: { $ref: '#/components/schemas/Mixed' } } },
            },
        }
  /orders:
    post:
      operationId: order
      requestBody:
        required: true
        content:
          application/json: { schema: { $ref: '#/components/schemas/Order' } }
          application/x-www-form-urlencoded: &order
            schema: { $ref: '#/components/schemas/Order' }
            encoding: { tags: { explode: false } }
          multipart/form-data: *order
          text/plain: { schema: { type: string, maxLength: 10 } }
          image/*: { schema: { type: string, format: binary, maxLength: 8 } }
      responses: *echo
  /report:
    get:
      operationId: report
      parameters: [{ name: broken, in: query, schema: { type: boolean } }]
      responses:
        200:
          description: The report
          content: { text/csv: { schema: { type: string } }, application/json: { schema: *sizes } }
  /logo:
    get:
      { operationId: logo, responses: { 200: { description: The logo, content: { image/*: {} } } } }
  /scoped:
    get:
      {
        operationId: scoped,
        security: [{ oauth: [read, write] }, { oauth: [admin] }],
        responses: *echo,
      }
    put: { operationId: basic, security: [{ basic: [] }], responses: *echo }
    post: { operationId: optional, security: [{}, { oauth: [read] }], responses: *echo }
    delete: { operationId: unwritten, responses: { 204: { description: Gone } } }
components:
  securitySchemes:
    oauth: { type: oauth2, flows: { clientCredentials: { tokenUrl: /token, scopes: {} } } }
    basic: { type: http, scheme: basic }
  schemas:
    Point: { type: object, properties: { x: { type: integer }, y: { type: integer } } }
    Entity:
      type: object
      required: [id, stamp]
      properties: { id: { type: integer, format: int64, readOnly: true }, stamp: { type: string } }
    Item:
      allOf:
        - $ref: '#/components/schemas/Entity'
        - required: [name, pin]
          properties:
            stamp: { type: string, readOnly: true }
            name: { type: string }
            pin: { type: string, writeOnly: true, default: '0000' }
            state: { type: string, default: new }
            note: { type: string, nullable: true }
            count: { type: integer, format: int64, minimum: 0, exclusiveMinimum: true }
            mass: { type: number }
            at: { type: string, format: date }
    Team: { type: object, properties: { lead: { $ref: '#/components/schemas/Member' } } }
    Filter:
      oneOf:
        - properties: { of: &filter { $ref: '#/components/schemas/Filter' }, op: { enum: [not] } }
        - properties: { of: *filter, op: { enum: [any] } }
    Member:
      type: object
      properties: { team: { nullable: true, allOf: [{ $ref: '#/components/schemas/Team' }] } }
    Pet:
      type: object
      required: [kind]
      properties: { kind: { type: string } }
      discriminator: { propertyName: kind, mapping: { cat: Cat } }
    Cat:
      {
        allOf: [{ $ref: '#/components/schemas/Pet' }, { properties: { lives: { type: integer } } }],
      }
    Dog:
      {
        allOf:
          [
            { $ref: '#/components/schemas/Pet' },
            { required: [bark], properties: { bark: { type: string } } },
          ],
      }
    Mixed:
      type: object
      required: [onlyRequired]
      properties:
        closed: *point
        free: { type: object }
        either: { oneOf: [*point, { type: object }] }
        lists: { anyOf: [{ type: array, items: *point }, { type: array }] }
        map: { type: object, additionalProperties: *point }
        nested:
          oneOf:
            - { properties: { a: *point } }
            - { properties: { b: { type: string } }, additionalProperties: true }
        constructor: { type: string }
    Order:
      type: object
      required: [count]
      properties:
        count: { type: integer }
        note: { type: string }
        tags: *words
        at: *point
        photo: { type: string, format: binary }
        scans: { type: array, items: { type: string, format: binary } }
