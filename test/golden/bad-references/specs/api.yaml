version: '1.0'

resources:
  Project: {}
  Task:
    parent: Projects
    fields:
      label: { references: Label }
