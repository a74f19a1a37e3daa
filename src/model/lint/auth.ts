import { isDeepStrictEqual } from 'node:util';
import { listed } from '../../diagnostics/listed.js';
import type { Specs, TransformationSpec } from '../../spec/types.js';
import { buildModel } from '../index.js';
import type { Reporter } from '../reporter.js';
import type { Service } from '../service.js';
import { AUTH_ID, authConfigOf } from '../standards/auth.js';
import { selectsNothing } from './standards.js';

const HOW_TO_OPEN =
  'Keep auth as it is for the rest. To open an operation, give it "access: public", or "security: []" in OpenAPI. To open a route of your own, exclude just its path.';

/** Warns when `auth` guards nothing, or less than in the spec that this one extends. */
export function lintAuth(specs: Specs, service: Service, root: Reporter): void {
  const entries = specs.transformations.data.transformations ?? [];
  const index = entries.findIndex(({ id }) => id === AUTH_ID);
  const entry = entries[index];
  const isWaived = service.waivers?.some(
    ({ standard, waives }) => standard === AUTH_ID && waives[0],
  );
  if (!entry || isWaived) return;
  const warn = (key: string, message: string): void =>
    root.at('transformations', index, key).report('access/opened', message, HOW_TO_OPEN);
  const inherited = specs.inherited.find(({ id, enabled }) => id === AUTH_ID && enabled !== false);

  if (!authConfigOf(service.standards)) {
    if (inherited)
      warn(
        'enabled',
        'This switches off the auth that is inherited, so anyone may read and write.',
      );
  } else if (selectsNothing(entry)) {
    warn(
      'applies_to',
      'auth applies to nothing, so anyone may read and write where no rule is stated.',
    );
  } else if (inherited && !isDeepStrictEqual(inherited.applies_to, entry.applies_to)) {
    const guarded = guardedWith({ ...entry, applies_to: inherited.applies_to }, specs);
    const opened = service.operations.filter(
      ({ id, access }) => access === 'public' && guarded.has(id),
    );
    const names = listed(opened.map(({ id }) => id));
    if (names)
      warn('applies_to', `This narrows the auth that is inherited, so anyone may call ${names}.`);
  }
}

/** The ids of the operations that would need a caller under this entry for auth. */
function guardedWith(entry: TransformationSpec, specs: Specs): Set<string> {
  const transformations = { ...specs.transformations, data: { transformations: [entry] } };
  const { operations } = buildModel({ ...specs, transformations, clauses: undefined }).service;
  return new Set(operations.filter(({ access }) => access !== 'public').map(({ id }) => id));
}
