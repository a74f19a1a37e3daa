import type { Request } from 'express';
import { hasBody } from '../pipeline/requests.js';
import { chain, type Middleware } from '../runtime/chain.js';
import type { Api } from './api.js';
import { layersAt, layersOf, type Layer } from './layers.js';

/** The name of the function that `express.raw()` returns. */
const RAW_PARSER = 'rawParser';

/**
 * A body can be read only once, and `parseJson` comes ahead of the hand-written routes. So this
 * first runs each `express.raw()` that the request is on its way to.
 */
export function rawParsersFirst(api: Api, parseJson: Middleware): Middleware {
  let hasAny: boolean | undefined;
  return (req, res, next) => {
    if (!hasBody(req)) return next();
    // This also tells `parseJson` whether an operation reads the body itself.
    const isOperation = api.route(req) !== undefined;
    hasAny ??= layersOf(req.app).some(holdsRawParser);
    if (!hasAny || !req.is(['json', '+json'])) return parseJson(req, res, next);
    return chain([...parsersFor(req, isOperation), parseJson])(req, res, next);
  };
}

function holdsRawParser({ name, route, handle }: Layer): boolean {
  return name === RAW_PARSER || ((route ?? handle).stack ?? []).some(holdsRawParser);
}

/** Those up to the first route that matches. An operation's JSON is left to the service. */
function parsersFor(req: Request, isOperation: boolean): Middleware[] {
  const method = req.method.toLowerCase();
  const layers = layersAt(layersOf(req.app), req.path);
  const end = layers.findIndex(({ route }) => route?.methods._all || route?.methods[method]);
  if (end < 0 && isOperation) return [];
  const own = layers[end]?.route?.stack.filter((each) => (each.method ?? method) === method) ?? [];
  return [...(end < 0 ? layers : layers.slice(0, end)), ...own]
    .filter(({ name }) => name === RAW_PARSER)
    .map(({ handle }) => handle);
}
