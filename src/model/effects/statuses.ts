/** The first pattern that matches a variant's name decides its status. */
const STATUS_BY_NAME: [RegExp, number][] = [
  [/not_found|does_not_exist|no_such/, 404],
  [/already|duplicate|conflict|_exists$|^exists$|(^|_)taken$/, 409],
  [/invalid_credentials|unauthori[sz]ed|unauthenticated|not_authenticated/, 401],
  [/(invalid|expired|missing|revoked)_token|token_(invalid|expired|missing|revoked)/, 401],
  [/forbidden|denied|not_allowed|not_permitted|not_authori[sz]ed|insufficient_permission/, 403],
  [/(^|_)gone$/, 410],
  [/too_large/, 413],
  [/validation|unprocessable/, 422],
  [/rate_limit|too_many_requests|throttled/, 429],
  [/not_implemented/, 501],
  [/unavailable/, 503],
  [/timeout|timed_out/, 504],
  [/^internal/, 500],
];

export function statusForName(snakeCaseName: string): number {
  return STATUS_BY_NAME.find(([pattern]) => pattern.test(snakeCaseName))?.[1] ?? 400;
}
