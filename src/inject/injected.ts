import { ts } from 'ts-morph';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { declarationOf } from './bindings.js';
import { NAMES, canonicalName, type Name } from './names.js';
import { findOwnImports, type Import } from './own-imports.js';
import { readBody, type Body } from './region-body.js';
import { readRegions, regionAt, type Region } from './regions.js';
import type { Source } from './source.js';
import { methodCall, namesVariable } from './syntax.js';

/** One reference to an injected name. */
export interface Use {
  name: Name;
  identifier: ts.Identifier;
  /** The call of it or, for `routeStandards`, the call that it is an argument of. */
  call: ts.CallExpression;
  region: Region | undefined;
  /** Whether one of the user's variables shadows the name. */
  shadowed: boolean;
}

/** What an earlier run has put into a file. */
export interface Injected {
  regions: Region[];
  /** The content of each region that should contain only injected statements. */
  bodies: Map<Region, Body>;
  imports: Import[];
  uses: Use[];
  /** While there are any, the file cannot be edited without risk to the user's code. */
  blockers: Diagnostic[];
}

export function readInjected(source: Source): Injected {
  const { regions, blockers } = readRegions(source);
  const injected: Injected = { regions, bodies: new Map(), imports: [], uses: [], blockers };
  if (blockers.length > 0 || regions.length === 0) return injected;

  const importsRegion = regions.find(({ name }) => name === 'IMPORTS');
  if (importsRegion) injected.imports = findOwnImports(source, importsRegion, regions);
  for (const identifier of source.namesakes) readUse(source, identifier, injected);

  const wrapsApp = injected.uses.find(({ name }) => name === 'withStandards')?.region;
  for (const region of regions) {
    const { name } = region;
    if (name === 'RESPONSE_WRAP' || name === 'ROUTE_STANDARDS' || region === wrapsApp) continue;
    const body = readBody(source, region, injected.imports);
    injected.bodies.set(region, body);
    if (body.kind === 'foreign') {
      const message = `The ${name} region contains something that stdgen did not write.`;
      const remedy = 'Move it outside the markers.';
      blockers.push(diagnostic('marker/edited', source.locate(body.position), message, remedy));
    } else if (body.kind === 'commented-out') {
      const location = source.locate(body.position);
      const message = `The code of the ${name} region is commented out.`;
      blockers.push(diagnostic('marker/commented-out', location, message, 'Uncomment it.'));
    }
  }
  return injected;
}

function readUse(source: Source, identifier: ts.Identifier, injected: Injected): void {
  const { regions, imports } = injected;
  const position = source.start(identifier);
  const isOwn = (node: ts.Node): boolean => imports.some(({ entry }) => entry === node);
  if (!namesVariable(identifier) || isOwn(identifier.parent)) return;
  const name = canonicalName(identifier.text) as Name;
  const imported = imports.find((entry) => entry.name === name);
  if (imported && imported.local !== identifier.text) return;

  const declaration = declarationOf(identifier);
  const isInjected = declaration && isOwn(declaration);
  const region = regionAt(regions, NAMES[name].region, position);
  const call = callOf(name, identifier);
  if (isInjected && !call) {
    const message = `"${identifier.text}" is imported for stdgen's own regions, which may go away.`;
    const remedy = 'Import it yourself under another name, outside the IMPORTS region.';
    injected.blockers.push(
      diagnostic('marker/borrowed-name', source.locate(position), message, remedy),
    );
  }
  if (!call) return;
  // If its import is missing or shadowed, only its position identifies it as injected.
  const inPlace = NAMES[name].region !== 'RESPONSE_WRAP' || methodCall(call.parent) !== undefined;
  if (isInjected || (region && inPlace && (imported || !declaration))) {
    const shadowed = !isInjected && declaration !== undefined;
    injected.uses.push({ name, identifier, call, region, shadowed });
  }
}

/** The call that `identifier` is part of, if it has the form that the injector writes. */
function callOf(name: Name, identifier: ts.Identifier): ts.CallExpression | undefined {
  const call = identifier.parent;
  if (!ts.isCallExpression(call)) return undefined;
  if (name === 'routeStandards') {
    return call.arguments.slice(0, -1).includes(identifier) ? call : undefined;
  }
  if (call.expression !== identifier) return undefined;
  if (name === 'withStandards') return call.arguments.length === 1 ? call : undefined;
  if (NAMES[name].module === 'setup') {
    return ts.isExpressionStatement(call.parent) ? call : undefined;
  }
  return call.arguments.length === 2 ? call : undefined;
}
