import type { Problem } from '../standard.js';
import type { ServiceView } from '../view.js';
import type { AuthConfig } from './auth.js';

export function usesPublicKeys({ type, algorithms }: AuthConfig): boolean {
  return type === 'jwt' && algorithms.some((algorithm) => !algorithm.startsWith('HS'));
}

export function checkAuth(
  config: AuthConfig,
  service: ServiceView,
  written: readonly string[],
): Problem[] {
  const problems: Problem[] = [];
  const invalid = (key: string, message: string, remedy: string): void =>
    void problems.push({ code: 'standard/invalid-config', path: [key], message, remedy });

  const { type, transport, issuer, audience } = config;
  if (type === 'apikey') {
    if (service.accounts) {
      const message = 'accounts sign in with tokens, which "type: apikey" would reject';
      invalid('type', message, 'Use "type: jwt", or take accounts out of api.yaml.');
    }
    const forTokens = { transport: transport.includes('cookie'), issuer, audience };
    for (const [key, value] of Object.entries(forTokens)) {
      const message = `this ${key} is for tokens, and cannot apply to API keys`;
      if (value) invalid(key, message, `Remove ${key}, or use "type: jwt".`);
    }
  } else {
    if (config.header !== undefined) {
      const message = 'header is for API keys; a token comes in Authorization or a cookie';
      invalid('header', message, 'Remove header, or use "type: apikey".');
    }
    if (service.accounts && audience && config.subject_claim === config.audience_claim) {
      const message = "one claim of an account's token cannot hold both its id and the audience";
      invalid('subject_claim', message, 'Give subject_claim and audience_claim different names.');
    }
  }

  for (const [key, cause] of Object.entries(unusedKeys(config, service))) {
    if (!cause || !written.includes(key)) continue;
    problems.push({
      code: 'standard/no-effect',
      path: [key],
      message: `${key} has no effect ${cause}.`,
      remedy: 'Remove it, unless it is meant for another service that shares this file.',
    });
  }

  const unset = (['issuer', 'audience'] as const).filter((key) => config[key] === undefined);
  if (usesPublicKeys(config) && unset.length > 0) {
    problems.push({
      code: 'auth/unchecked-claims',
      path: ['algorithms'],
      message: `auth has no ${unset.join(' and no ')}, so with an issuer's keys (JWKS_URL or JWT_PUBLIC_KEY) it may accept tokens for other tenants or APIs.`,
      remedy: `Add ${unset.map((key) => `"${key}: \${JWT_${key.toUpperCase()}}"`).join(' and ')}, or the value itself.`,
    });
  }
  return problems;
}

/** The keys that the rest of the config makes pointless but harmless, each with the reason. */
function unusedKeys(
  { type, audience, transport }: AuthConfig,
  { accounts }: ServiceView,
): Record<string, string | false> {
  if (type === 'apikey') {
    const keys = ['algorithms', 'access_ttl_s', 'subject_claim', 'scope_claims', 'audience_claim'];
    if (!transport.includes('cookie')) keys.push('transport');
    return Object.fromEntries(keys.map((key) => [key, 'with "type: apikey"']));
  }
  return {
    access_ttl_s: !accounts && 'without accounts, since the service signs no tokens',
    audience_claim: !audience && 'without audience',
    scheme: !transport.includes('bearer') && 'on tokens that come only in a cookie',
  };
}
