import type { ts } from 'ts-morph';
import type { Code } from '../diagnostics/catalogue.js';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { attachedBefore, type ExpressApp } from './express-app.js';
import type { IsAttached } from './handlers.js';
import { isSameModule, specifierFor } from './imports.js';
import { readInjected, type Injected, type Use } from './injected.js';
import { NAMES, type RegionName } from './names.js';
import { setupArguments } from './plan.js';
import { regionAt, type Region } from './regions.js';
import { findSites, hasStandards, importFromMiddleware, isWrapped, type Sites } from './sites.js';
import type { Source } from './source.js';
import type { Target } from './target.js';

/** Compares a file with its standardized form. Applying and checking share it, so they agree. */
export class Findings {
  readonly injected: Injected;
  readonly sites: Sites;
  /** Problems that only the user can fix. */
  readonly blockers: Diagnostic[];
  /** Problems that applying the standards again fixes. */
  readonly fixable: Diagnostic[] = [];
  /** The regions that are still needed. */
  readonly #needed = new Set<Region | undefined>();

  constructor(
    readonly source: Source,
    private readonly target: Target,
    private readonly isAttached: IsAttached,
  ) {
    const injected = (this.injected = readInjected(source));
    const sites = (this.sites = findSites(source, target, isAttached));
    this.blockers = [...injected.blockers, ...sites.blockers];
    if (this.blockers.length > 0) return;
    if (sites.app) this.#compareSetup(sites.app);
    this.#compareSites(sites);
    this.#compareImports();
    for (const region of injected.regions) {
      if (this.#needed.has(region) || this.blockers.length > 0) continue;
      this.#addFixable(
        'marker/outdated',
        region,
        `This ${region.name} region is no longer needed.`,
      );
    }
  }

  /** The findings for another state of the same file. */
  of(source: Source): Findings {
    return source === this.source ? this : new Findings(source, this.target, this.isAttached);
  }

  #compareSetup(app: ExpressApp): void {
    const { regions, bodies, uses } = this.injected;
    const expected: [RegionName, string][] = [
      ['MIDDLEWARE_SETUP', setupArguments(app, this.target)],
    ];
    if (app.statement && this.target.handlesErrors)
      expected.push(['ERROR_HANDLER', app.name as string]);
    for (const [name, list] of expected) {
      const region = regions.find((candidate) => candidate.name === name);
      const body = region && bodies.get(region);
      this.#needed.add(region);
      if (!region) {
        this.#addFixable('marker/missing', app.call, `The app has no ${name} region.`);
      } else if (body?.kind === 'empty') {
        this.#addFixable('marker/emptied', region, `The ${name} region is empty.`);
      } else if (body?.kind === 'call' && body.arguments !== list) {
        const message = `The call in the ${name} region has been changed.`;
        this.#addBlocker('marker/edited', region, message, `Its arguments must be (${list}).`);
      } else if (body && !this.#runsWith(app, region)) {
        this.#addFixable(
          'marker/outdated',
          region,
          `The ${name} region has moved away from the app.`,
        );
      } else if (body && name === 'MIDDLEWARE_SETUP') {
        for (const call of attachedBefore(this.source, app, region.start)) {
          const message = 'This comes before the middleware, so no standard applies to it.';
          this.#addFixable('source/route-ahead-of-middleware', call, message);
        }
      }
    }
    for (const use of uses.filter(({ name }) => name.startsWith('setup'))) this.#expectMarkers(use);
  }

  /** Setup in another block, such as an `if`, might never run. */
  #runsWith({ statement }: ExpressApp, region: Region): boolean {
    const { uses } = this.injected;
    const call = uses.find((use) => use.region === region)?.call;
    if (!call) return true;
    const earliest = uses.find(({ name }) => name === 'setupMiddleware')?.call.pos ?? 0;
    const inOrder = call.pos >= earliest && call.pos >= (statement?.pos ?? 0);
    return inOrder && call.parent.parent === statement?.parent;
  }

  #compareSites({ sends, routes }: Sites): void {
    const { source, target } = this;
    const { regions, uses } = this.injected;
    const useIn = new Map<ts.Node, Use>(uses.map((use) => [use.call, use]));
    const claim = (name: RegionName, node: ts.Node): void => {
      this.#needed.add(regionAt(regions, name, source.start(node)));
    };
    for (const send of sends) {
      const use = useIn.get(send.body);
      claim('RESPONSE_WRAP', send.body);
      if (use) {
        this.#expectMarkers(use);
        if (use.name === send.wrapper && use.call.arguments[0]?.getText() === send.response)
          continue;
        this.#addFixable('marker/outdated', use.call, 'This wrapper no longer fits its send.');
      } else if (!isWrapped(source, send, target)) {
        this.#addFixable('source/unwrapped-send', send.call, 'This JSON send is not wrapped.');
      }
    }
    for (const route of routes) {
      const use = useIn.get(route.call);
      claim('ROUTE_STANDARDS', use?.identifier ?? route.firstHandler);
      if (use) {
        this.#expectMarkers(use);
        if (use.identifier === route.firstHandler) continue;
        const message = 'A handler comes before the standards of this route.';
        this.#addFixable('source/route-without-standards', route.firstHandler, message);
      } else if (!hasStandards(source, route, target)) {
        this.#addFixable(
          'source/route-without-standards',
          route.call,
          'This route lacks its standards.',
        );
      }
    }
  }

  #compareImports(): void {
    const { source, target } = this;
    const { regions, bodies, imports, uses } = this.injected;
    const region = regions.find(({ name }) => name === 'IMPORTS');
    if (uses.length > 0) this.#needed.add(region);

    // Markers were deleted and their import was left. Applying again would set the app up twice.
    const loose = source.namesakes.find((identifier) => {
      const declaration = importFromMiddleware(source, identifier, target);
      if (!declaration || imports.some(({ entry }) => entry === declaration)) return false;
      const setsUp = source.file === target.entry && /setup|withStandards/i.test(identifier.text);
      return setsUp || (!region && regions.length > 0);
    });
    const [first] = uses;
    if (loose) {
      const remedy = 'Put the markers back around this import, or delete it.';
      this.#addBlocker(
        'marker/missing',
        loose,
        'This import is outside an IMPORTS region.',
        remedy,
      );
    } else if (!region) {
      if (first)
        this.#addFixable('marker/missing', first.identifier, 'The file has no IMPORTS region.');
    } else if (bodies.get(region)?.kind === 'empty') {
      this.#addFixable('marker/emptied', region, 'The IMPORTS region is empty.');
    } else if (first) {
      const wanted = new Set(uses.map(({ name }) => name));
      const fits =
        !uses.some(({ shadowed }) => shadowed) &&
        imports.length === wanted.size &&
        imports.every(
          ({ name, specifier }) =>
            wanted.has(name) && isSameModule(specifier, specifierFor(source.file, name, target)),
        );
      if (!fits)
        this.#addFixable('marker/outdated', region, 'These imports no longer fit the file.');
    }
  }

  #expectMarkers({ name, region, identifier }: Use): void {
    if (region) return;
    this.#addFixable(
      'marker/missing',
      identifier,
      `This is outside a ${NAMES[name].region} region.`,
    );
  }

  #addFixable(code: Code, at: ts.Node | Region, message: string): void {
    this.fixable.push(this.#diagnostic(code, at, message, `Run "${this.target.applyCommand}".`));
  }

  #addBlocker(code: Code, at: ts.Node | Region, message: string, remedy: string): void {
    this.blockers.push(this.#diagnostic(code, at, message, remedy));
  }

  #diagnostic(code: Code, at: ts.Node | Region, message: string, remedy: string): Diagnostic {
    const position = 'open' in at ? at.start : this.source.start(at);
    return diagnostic(code, this.source.locate(position), message, remedy);
  }
}
