// The oracle compares two finished models, and matches paths with the service's own runtime code.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasErrors } from '../../src/diagnostics/diagnostic.js';
import { buildModel } from '../../src/model/index.js';
import type { Service } from '../../src/model/service.js';
import { coversOperation, coversPath } from '../../templates/service/src/engine/pipeline/scope.js';
import { parse } from '../spec/support.js';

const CONFIGS: Record<string, Record<string, unknown[]>> = {
  auth: { issuer: ['a', 'b', '${ISSUER}'], audience: ['a', 'b'], scheme: ['Bearer', 'Token'] },
  logging: { level: ['info', 'silent', '${LEVEL:-info}'], redact: [[], ['pin']] },
  rate_limit: { rules: [5, 600].map((limit) => [{ limit, window_s: 60, by: 'ip' }]) },
  cache: { ttl_s: [60, 1] },
  retry: { max_attempts: [3, 1] },
  timeout: { default_ms: [5000, 1] },
};
const IDS = Object.keys(CONFIGS);
const WRAPS_REQUESTS = IDS.filter((id) => id !== 'retry');
const WRAPS_STORAGE = ['retry', 'timeout'];
const PATTERNS = ['*', '/*', '/a', '/a/*', '/a*', '/A/b', '/*/b', '/api/v1/*', '/notes', 'get_*'];
const PATHS = ['/', '/a', '/a/', '/a/b', '/A/b', '/ab', '/b/b', '/notes', '/api/v1/x', '/redoc/x'];
const API = '{ operations: { get_a: { route: GET /a }, add_note: { route: POST /notes } } }';

const sometimes = <T>(value: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, { arbitrary: value, weight: 1 });
const patterns = fc.array(fc.constantFrom(...PATTERNS), { maxLength: 2 });
const selection = sometimes(fc.oneof(fc.constantFrom('all', 'io_morphisms'), patterns));

function entryOf(id: string) {
  const keys = Object.entries(CONFIGS[id]!);
  const values = keys.map(([key, choices]) => [key, sometimes(fc.constantFrom(...choices))]);
  return fc.record({
    id: fc.constant(id),
    enabled: sometimes(fc.boolean()),
    config: sometimes(fc.option(fc.record(Object.fromEntries(values)))),
    applies_to: fc.option(
      fc.record({ include: selection, morphisms: selection, exclude: sometimes(patterns) }),
      { nil: undefined },
    ),
    locked: sometimes(fc.boolean()),
    overridable: sometimes(fc.subarray(keys.map(([key]) => key))),
  });
}

const spec = fc.record({
  transformations: fc.array(fc.constantFrom(...IDS).chain(entryOf), { maxLength: 2 }),
  composition_order: sometimes(
    fc.record({
      F_api: sometimes(fc.shuffledSubarray(WRAPS_REQUESTS)),
      F_persist: sometimes(fc.shuffledSubarray(WRAPS_STORAGE)),
    }),
  ),
});

/** Where the spec under test stands: the project's own, a second base, or one in between. */
const LAYOUTS = [
  (child: object) => ({ transformations: { ...child, extends: './org.yaml' } }),
  (child: object) => ({ child, transformations: { extends: ['./child.yaml', './org.yaml'] } }),
  (child: object) => ({ child, transformations: { extends: ['./org.yaml', './child.yaml'] } }),
  (child: object) => ({
    child: { ...child, extends: './org.yaml' },
    transformations: { extends: ['./child.yaml', './org.yaml'] },
  }),
];

function modelOf(specs: Record<string, object>): Service | undefined {
  const files = Object.entries(specs).map(([name, data]) => [`${name}.yaml`, JSON.stringify(data)]);
  const read = parse({ ...Object.fromEntries(files), 'api.yaml': API });
  const { service, diagnostics } = buildModel(read.specs!);
  return hasErrors([...read.diagnostics, ...diagnostics]) ? undefined : service;
}

function factsOf(service: Service, id: string, overridable: string[] = []) {
  const applied = service.standards.find(({ standard }) => standard.id === id);
  if (!applied) return undefined;
  const ahead = (order: string[], members: string[]) =>
    members.includes(id) ? members.filter((each) => order.indexOf(each) < order.indexOf(id)) : [];
  const requestOrder = service.standards.map(({ standard }) => standard.id);
  const config = Object.entries(applied.config).filter(([key]) => !overridable.includes(key));
  return {
    config: JSON.stringify(config),
    ahead: [ahead(requestOrder, WRAPS_REQUESTS), ahead(service.storageOrder, WRAPS_STORAGE)],
    covered: [
      ...service.operations.map((each) => each.id).filter(coversOperation(applied.scope)),
      ...PATHS.filter(coversPath(applied.scope.paths)),
    ],
  };
}

test('no spec without a waiver weakens a locked standard', () => {
  const outcomes = { accepted: 0, rejected: 0 };
  const cases = fc
    .constantFrom(...IDS)
    .chain((id) => fc.tuple(entryOf(id), spec, entryOf(id), spec, fc.constantFrom(...LAYOUTS)));
  const property = fc.property(cases, ([lock, base, attempt, child, layout]) => {
    const { id, overridable } = lock;
    const others = IDS.filter((each) => each !== id);
    const orgWith = (ids: string[]) => ({
      composition_order: base.composition_order,
      transformations: [{ ...lock, locked: true }, ...ids.map((each) => ({ id: each }))],
    });
    const org = orgWith(others);
    fc.pre(modelOf({ transformations: org }) !== undefined);
    const transformations = [attempt, ...child.transformations];
    const service = modelOf({ org, ...layout({ ...child, transformations }) });
    outcomes[service ? 'accepted' : 'rejected']++;
    if (!service) return;

    // Standards that are not locked may be switched off.
    const kept = others.filter((each) => factsOf(service, each));
    const required = factsOf(modelOf({ transformations: orgWith(kept) })!, id, overridable);
    expect(factsOf(service, id, overridable)).toEqual(
      required && { ...required, covered: expect.arrayContaining(required.covered) },
    );
  });
  fc.assert(property, { seed: 13, numRuns: 400 });
  expect(Math.min(outcomes.accepted, outcomes.rejected)).toBeGreaterThan(80);
});
