import type { Application, Express, Response } from 'express';

/** The private parts of Express 4 that are used here. */
interface Express4 {
  lazyrouter(): void;
  handle(...values: unknown[]): unknown;
}

/**
 * Runs `setup` just before the app adds its first route or middleware. Express reads settings such
 * as `strict routing` then, and many apps load their `.env` only after calling `express()`.
 */
export function beforeFirstRoute(app: Application, setup: () => void): void {
  if ('lazyrouter' in app) {
    const express4 = app as unknown as Express4;
    const { lazyrouter, handle } = express4;
    express4.lazyrouter = () => {
      express4.lazyrouter = lazyrouter;
      express4.lazyrouter();
      setup();
    };
    // An app with no route at all would never make its router.
    express4.handle = (...values) => {
      express4.lazyrouter();
      return handle.apply(app, values);
    };
    return;
  }
  const router = Object.getOwnPropertyDescriptor(app, 'router') as PropertyDescriptor;
  const get = (): unknown => {
    Object.defineProperty(app, 'router', router);
    setup();
    return app.router;
  };
  Object.defineProperty(app, 'router', { configurable: true, get });
}

/** Once any header is set, Node's `writeHead` rejects a list of pairs, and drops repeated names. */
export function keepHeaderLists(app: Application): void {
  const { response } = app as Express;
  const inherited = Object.getPrototypeOf(response) as Response;
  response.writeHead = function (this: Response, ...values: unknown[]) {
    const list = Array.isArray(values.at(-1)) ? (values.pop() as unknown[]) : [];
    const flat = (Array.isArray(list[0]) ? list.flat() : list) as string[];
    const names = flat.filter((_, index) => index % 2 === 0);
    for (const name of names) this.removeHeader(name);
    names.forEach((name, index) => this.appendHeader(name, flat[2 * index + 1] as string));
    return inherited.writeHead.apply(this, values as [number]);
  };
}
