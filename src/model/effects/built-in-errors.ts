import type { ErrorDefinition } from './types.js';

/** The errors that every service has. */
export const builtInErrors: readonly ErrorDefinition[] = [
  { code: 'request/malformed', status: 400, messages: { en: 'The request could not be read' } },
  { code: 'auth/missing_token', status: 401, messages: { en: 'Authentication is required' } },
  { code: 'auth/invalid_token', status: 401, messages: { en: 'The token is not valid' } },
  { code: 'auth/expired_token', status: 401, messages: { en: 'The token has expired' } },
  {
    code: 'auth/invalid_credentials',
    status: 401,
    messages: { en: 'The email address or the password is wrong' },
  },
  { code: 'auth/forbidden', status: 403, messages: { en: 'You are not allowed to do this' } },
  { code: 'auth/csrf', status: 403, messages: { en: 'The CSRF token is missing or wrong' } },
  { code: 'route/not_found', status: 404, messages: { en: 'There is no such route' } },
  { code: 'resource/not_found', status: 404, messages: { en: 'The resource was not found' } },
  {
    code: 'route/method_not_allowed',
    status: 405,
    messages: { en: 'The route does not allow this method' },
  },
  {
    code: 'resource/conflict',
    status: 409,
    messages: { en: 'The request conflicts with what is stored' },
  },
  { code: 'request/too_large', status: 413, messages: { en: 'The request body is too large' } },
  {
    code: 'request/unsupported_media_type',
    status: 415,
    messages: { en: 'The request body has an unsupported media type' },
  },
  { code: 'validation/failed', status: 422, messages: { en: 'The request is not valid' } },
  { code: 'rate_limit/exceeded', status: 429, messages: { en: 'Too many requests' } },
  { code: 'internal/error', status: 500, messages: { en: 'Something went wrong on our side' } },
  {
    code: 'service/not_implemented',
    status: 501,
    messages: { en: 'This operation is not implemented yet' },
  },
  {
    code: 'service/unavailable',
    status: 503,
    messages: { en: 'The service is unavailable for now' },
  },
  { code: 'service/timeout', status: 504, messages: { en: 'The request took too long' } },
];
