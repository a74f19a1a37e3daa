version: '1.0'

resources:
  Note:
    fields:
      title: { type: string, maxLength: 200 }
