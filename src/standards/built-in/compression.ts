import type { Standard } from '../standard.js';

export const compression: Standard<{ min_bytes: number }> = {
  id: 'compression',
  summary: 'Compresses text responses for callers that accept it.',
  transforms: 'Response → CompressedResponse',
  config: { min_bytes: { type: 'integer', minimum: 0, default: 500 } },
  replaces: ['compression'],
  wire: ({ config }) => [{ options: { minBytes: config.min_bytes } }],
};
