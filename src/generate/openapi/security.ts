import type { Operation } from '../../model/operation.js';
import type { Service } from '../../model/service.js';
import { configFor } from '../../model/standards/enabled.js';
import { auth, DEFAULT_KEY_HEADER } from '../../standards/auth.js';

const SCHEMES = {
  bearer: { bearerAuth: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
  cookie: {
    cookieAuth: {
      type: 'apiKey',
      in: 'cookie',
      name: 'access_token',
      description: 'A write must also repeat the csrf_token cookie in X-CSRF-Token.',
    },
  },
};

export function securitySchemes(service: Service): Record<string, object> {
  return service.operations.every(({ access }) => access === 'public') ? {} : schemesOf(service);
}

function schemesOf({ standards }: Service): Record<string, object> {
  const {
    type,
    header: name = DEFAULT_KEY_HEADER,
    transport = ['bearer' as const],
  } = configFor(standards, auth) ?? {};
  if (type === 'apikey') return { apiKeyAuth: { type: 'apiKey', in: 'header', name } };
  return Object.fromEntries(transport.flatMap((each) => Object.entries(SCHEMES[each])));
}

/** Any one of the requirements will do. None means that the operation is public. */
export function securityOf({ access }: Operation, service: Service): Record<string, string[]>[] {
  if (access === 'public') return [];
  const byScopeAlone = typeof access === 'object' && access.roles.length === 0;
  return Object.keys(schemesOf(service)).flatMap((scheme) =>
    (byScopeAlone ? access.scopes : [[]]).map((scopes) => ({ [scheme]: scopes })),
  );
}
