version: '1.0'

resources:
  Note: {}
