version: '1.0'
service: { name: catalog }
resources:
  # All tenants share one catalog.
  Product:
    fields:
      name: { type: string }
      cents: { type: integer, minimum: 0 }
operations:
  getPrice:
    route: GET /products/{product_id}/price
    within: Product
    access: public
    output:
      cents: { type: integer }
