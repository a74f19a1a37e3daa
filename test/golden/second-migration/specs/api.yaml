version: '1.0'

resources:
  Note:
    fields:
      title: { type: string, maxLength: 200 }
      pinned: { type: boolean, default: false, filter: true }
