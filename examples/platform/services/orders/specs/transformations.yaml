version: '1.0'
extends: '@acme/standards'
transformations:
  - id: validation
