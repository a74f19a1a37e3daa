import type { Service } from '../model/service.js';
import type { AuthConfig } from './auth.js';
import type { ConfigProblem } from './standard.js';

/** Settings that belong to the other `type`, and would otherwise be passed over in silence. */
export function checkAuth(config: AuthConfig, service: Service): ConfigProblem[] {
  if (config.type !== 'apikey') {
    if (config.header === undefined) return [];
    const message = 'header is for API keys; a token comes in Authorization or a cookie';
    return [{ path: ['header'], message, remedy: 'Remove header, or use "type: apikey".' }];
  }
  const problems: ConfigProblem[] = [];
  if (service.accounts) {
    problems.push({
      path: ['type'],
      message: 'accounts sign in with tokens, which "type: apikey" would refuse',
      remedy: 'Use "type: jwt", or take accounts out of api.yaml.',
    });
  }
  const forTokens = {
    transport: config.transport.includes('cookie'),
    issuer: config.issuer,
    audience: config.audience,
  };
  for (const [key, given] of Object.entries(forTokens)) {
    if (!given) continue;
    problems.push({
      path: [key],
      message: `this ${key} is for tokens, and cannot hold for API keys`,
      remedy: `Remove ${key}, or use "type: jwt".`,
    });
  }
  return problems;
}
