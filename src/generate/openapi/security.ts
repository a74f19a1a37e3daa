import type { Operation } from '../../model/operation.js';
import type { Service } from '../../model/service.js';
import { authConfigOf, DEFAULT_KEY_HEADER } from '../../model/standards/auth.js';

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
    scheme = 'Bearer',
  } = authConfigOf(standards) ?? {};
  if (type === 'apikey') return { apiKeyAuth: { type: 'apiKey', in: 'header', name } };
  const schemes = { ...SCHEMES, ...(!/^bearer$/i.test(scheme) && { bearer: tokenAfter(scheme) }) };
  return Object.fromEntries(transport.flatMap((each) => Object.entries(schemes[each])));
}

/** Tools support few HTTP auth schemes, so a custom one is described as a plain header. */
function tokenAfter(scheme: string): object {
  const description = `The word ${scheme}, a space and a JWT.`;
  return { tokenAuth: { type: 'apiKey', in: 'header', name: 'Authorization', description } };
}

/** Any one of the requirements will do. None means that the operation is public. */
export function securityOf({ access }: Operation, service: Service): Record<string, string[]>[] {
  if (access === 'public') return [];
  const byScopeAlone = typeof access === 'object' && access.roles.length === 0;
  return Object.keys(schemesOf(service)).flatMap((scheme) =>
    (byScopeAlone ? access.scopes : [[]]).map((scopes) => ({ [scheme]: scopes })),
  );
}
