version: '1.0'

resources:
  Note:
    fields:
      title: { type: string, maxLenght: 200 }
