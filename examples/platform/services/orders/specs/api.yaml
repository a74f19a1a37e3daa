version: '1.0'
service: { name: orders }
operations:
  quote:
    route: POST /quotes
    status: 200
    body:
      product_id: { type: string, format: uuid }
      quantity: { type: integer, minimum: 1, maximum: 1000 }
    output:
      cents: { type: integer }
