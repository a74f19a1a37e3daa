import type { CodeDefinitions } from './definition.js';

export const openapiCodes = {
  'openapi/version': {
    severity: 'error',
    meaning: 'The file is not OpenAPI 3.0, OpenAPI 3.1 or Swagger 2.0.',
  },
  'openapi/invalid': { severity: 'error', meaning: 'The document breaks a rule of OpenAPI.' },
  'openapi/broken-reference': {
    severity: 'error',
    meaning: 'A `$ref` cannot be resolved, or resolves only to itself.',
  },
  'openapi/remote-reference': {
    severity: 'error',
    meaning: 'A `$ref` names a URL or an absolute path. Nothing is ever fetched.',
  },
  'openapi/ignored': {
    severity: 'warning',
    meaning: 'A key, keyword or media type that has no effect on the service.',
  },
  'openapi/unchecked': {
    severity: 'warning',
    meaning: 'Values reach the operation, or leave it, without a check that the document asks for.',
  },
  'openapi/assumed': {
    severity: 'warning',
    meaning: 'The document is ambiguous, and the message says what was assumed.',
  },
  'openapi/not-served': {
    severity: 'warning',
    meaning: 'An operation, webhook or callback that the service leaves out.',
  },
  'openapi/renamed': {
    severity: 'warning',
    meaning: 'An `operationId` cannot name a function and a file of its own, so another is used.',
  },
  'openapi/error-response': {
    severity: 'warning',
    meaning: 'A declared error has another body, or a status that no error of effects.yaml has.',
  },
  'openapi/security-closed': {
    severity: 'warning',
    meaning: 'A security requirement that `auth` cannot check. It allows nobody.',
  },
  'openapi/security-narrowed': {
    severity: 'warning',
    meaning: 'Schemes share one credential, so a scope with the name of the scheme is required.',
  },
} as const satisfies CodeDefinitions;
