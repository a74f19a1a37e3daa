version: '1.0'

transformations:
  - id: auth
  - id: validation
