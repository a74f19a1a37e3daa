import type { Middleware } from '../../engine/runtime/chain.js';
import { contextOf } from '../../engine/runtime/request-context.js';

/** Lets every body pass as it is, even one that the app's own code hands to `envelope`. */
export function wrapNothing(): Middleware {
  return (req, _res, next) => {
    contextOf(req).isBare = true;
    next();
  };
}
