import type { OrDeferred } from '../deferred.js';
import { error } from '../errors.js';
import { DEFAULT_MAX_BODY_BYTES } from '../features.js';
import { validationProbes } from '../probes/validation.js';
import type { Standard } from '../standard.js';

export const validation: Standard<{ max_body_bytes: OrDeferred<number> }> = {
  id: 'validation',
  summary: "Rejects a request that does not match its operation's schemas.",
  transforms: 'Request → ValidRequest',
  needsApi: true,
  perRoute: true,
  config: { max_body_bytes: { type: 'integer', minimum: 1, default: DEFAULT_MAX_BODY_BYTES } },
  errors: [
    error('validation/failed', 422, [
      'The request is not valid',
      '请求内容无效',
      'リクエストの内容が正しくありません',
    ]),
  ],
  provides: (config) => ({ checkedInput: true, maxBodyBytes: config.max_body_bytes }),
  breaking: { added: true, config: { max_body_bytes: 'lowered' } },
  checkDisabled: ({ operations }) => {
    if (!operations.some(({ body }) => body)) return [];
    const message = 'validation is off, so operations get bodies that nothing has checked.';
    return [
      { code: 'standard/no-validation', message, remedy: 'Add "- id: validation" to the list.' },
    ];
  },
  scriptedProbes: validationProbes,
  wire: ({ config }) => [{ options: { maxBodyBytes: config.max_body_bytes } }],
};
