id: compression
summary: Compresses text responses for callers that accept it.
transforms: Response → CompressedResponse
system_routes: true
config:
  min_bytes: { type: integer, minimum: 0, default: 500 }
packages:
  compression: ^1.8.2
  '@types/compression': ^1.8.1
