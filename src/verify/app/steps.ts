import { unknownPath } from '../../generate/tests/index.js';
import type { Service } from '../../model/service.js';
import { AUTH_ID } from '../../model/standards/auth.js';
import { Selection } from '../../model/standards/selection.js';
import type { AppliedStandard } from '../../standards/standard.js';
import { requestIdHeaderOf } from '../remote/inspect.js';
import type { Recorded } from './har.js';
import type { Pass } from './pass.js';

/** One request, which each run of the app gets alike. */
export interface Step {
  /** Such as `GET /orders`. It has no query, which may hold a secret. */
  name: string;
  /** Without the query. */
  path: string;
  request: Recorded;
  requestId: string;
  /** `unknown` is for a path that has no route. */
  kind: 'recorded' | 'route' | 'unknown';
  /** It lacks, on purpose, what gets it past the standards. */
  isAnonymous: boolean;
}

/** The recorded requests come first, so that the routes have data to show. */
export function stepsFor(
  service: Service,
  pass: Pass,
  recorded: Recorded[],
  paths: string[],
): Step[] {
  const idHeader = requestIdHeaderOf(service);
  const auth = service.standards.find(({ standard }) => standard.id === AUTH_ID);
  const isGuarded = (path: string): boolean => auth !== undefined && covers(auth, path);
  const steps: Step[] = [];
  const add = (request: Recorded, kind: Step['kind'], isAnonymous = false): void => {
    const path = request.path.replace(/\?.*/s, '');
    const requestId = request.headers[idHeader] ?? `stdgen-request-${steps.length + 1}`;
    const headers = {
      ...(!isAnonymous && pass.headers),
      ...request.headers,
      // A recorded token has expired, or was signed with another key.
      ...(!isAnonymous && isGuarded(path) && pass.credentials),
      'accept-encoding': 'gzip',
      [idHeader]: requestId,
    };
    const name = `${request.method} ${path}`;
    steps.push({ name, path, request: { ...request, headers }, requestId, kind, isAnonymous });
  };
  for (const request of recorded) add(request, 'recorded');
  for (const path of new Set([...paths, unknownPath(service)])) {
    const kind = paths.includes(path) ? 'route' : 'unknown';
    add({ method: 'GET', path, headers: {} }, kind);
    const needsPass = isGuarded(path) || Object.keys(pass.headers).length > 0;
    if (needsPass) add({ method: 'GET', path, headers: {} }, kind, true);
  }
  return steps;
}

export function covers({ scope: { paths } }: AppliedStandard, path: string): boolean {
  return new Selection(paths.include, paths.exclude, '').covers({ id: '', path });
}
