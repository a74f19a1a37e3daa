version: '1.0'
standards: [./tenant]
transformations:
  - id: auth
    locked: true
    overridable: [audience]
  - id: tenant
    locked: true
  - id: error_handler
    locked: true
    config: { format: problem }
  - id: logging
  - id: propagation
  - id: timeout
  - id: retry
