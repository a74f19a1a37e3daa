// Each key of each spec, in each place, must change what is generated, get a diagnostic, or be
// documented as descriptive. A new key fails here until cases.ts or docs/specs.md has it.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { hasErrors } from '../../../src/diagnostics/diagnostic.js';
import { contractsFile } from '../../../src/generate/contracts.js';
import { domainFiles } from '../../../src/generate/domain.js';
import { featureFiles } from '../../../src/generate/features.js';
import { catalogueFile, setupFile } from '../../../src/generate/middleware.js';
import { openapiDocument } from '../../../src/generate/openapi/document.js';
import { projectFiles } from '../../../src/generate/project.js';
import { buildModel } from '../../../src/model/index.js';
import { lint } from '../../../src/model/lint/index.js';
import type { Service } from '../../../src/model/service.js';
import { parseSpecs } from '../../../src/spec/index.js';
import { standards } from '../../../src/standards/registry.js';
import { REPO } from '../../support/project.js';
import { BASE, KEYWORD_VALUES, VALUES } from './cases.js';
import { FIELD_KEYWORDS, FIELD_MAPS, KEYS, NESTED_KEYWORDS, type Place } from './places.js';

/** The places that each row of the table in docs/specs.md is about. */
const ROWS: Record<string, RegExp> = {
  'Any spec': /^\w+: [^.]+$/,
  'transformations.yaml': /^transformations:/,
  'effects.yaml': /^effects:/,
  'api.yaml': /^api:/,
  'Any field': /^field:/,
  '`params`, `query`, `headers`, `body`': /^field: operations\.\*\.(params|query|headers|body)/,
  "`output`, an error's `payload`": /^field: (operations\.\*\.output|error_types)/,
  '`output`, any `payload`': /^field: .*\.(output|payload)/,
};

const table = fs
  .readFileSync(path.join(REPO, 'docs/specs.md'), 'utf8')
  .split('| Descriptive keys')[1]!;
const DESCRIPTIVE = [...table.matchAll(/^\| ([^-].*?) +\| (.*)\|$/gm)].flatMap(([, where, keys]) =>
  [...keys!.matchAll(/`(.+?)`/g)].map(([, key]) => ({ where: ROWS[where!]!, key: key! })),
);

const describes = (label: string, { where, key }: (typeof DESCRIPTIVE)[number]) =>
  where.test(label) && label.replaceAll('.*', '').replace(' ', '.').endsWith(`.${key}`);
const isDescriptive = (label: string) => DESCRIPTIVE.some((entry) => describes(label, entry));
const labelOf = ({ spec, path }: Place) => `${spec}: ${path.join('.')}`;
const fieldLabel = ({ path }: Place, keyword: string) => `field: ${path.join('.')}.${keyword}`;

function baseSpecs(): any {
  const rules = [{ limit: 5, window_s: 5 }];
  const transformations = standards.map(({ id }) => ({
    id,
    config: id === 'rate_limit' ? { rules } : {},
  }));
  return structuredClone({ ...BASE, transformations: { transformations } });
}

function set(specs: any, { spec, path }: Pick<Place, 'spec' | 'path'>, value: unknown): any {
  let holder = specs[spec];
  for (const step of path.slice(0, -1)) {
    if (step === '*') holder = Object.values(holder)[0];
    else
      holder = Array.isArray(holder) ? holder.find(({ id }) => id === step) : (holder[step] ??= {});
  }
  holder[path.at(-1)!] = value;
  return specs;
}

const REJECTED = 'Diagnostics: an error';

/** The warnings' messages, or with none what `output` makes of the service. */
function outcome(specs: object, output: (service: Service) => unknown): string {
  const files = Object.entries(specs).map(
    ([name, data]) => [`${name}.yaml`, JSON.stringify(data)] as const,
  );
  const read = parseSpecs(
    new Map([
      ...files,
      ['base/transformations.yaml', 'transformations: [{ id: logging, config: { level: warn } }]'],
      ['base/effects.yaml', 'error_types: [{ id: BaseError, variants: [{ name: Late }] }]'],
    ]),
  );
  // A value of the wrong shape is a mistake in the case, and says nothing of the key.
  expect(read.diagnostics).toEqual([]);
  const { service, diagnostics } = buildModel(read.specs!);
  if (hasErrors(diagnostics)) return REJECTED;
  const found = [...diagnostics, ...lint(read.specs!, service, 'service')];
  if (found.length > 0) return `Diagnostics: ${found.map(({ message }) => message).join(' ')}`;
  return JSON.stringify(output(service), (key, value) => (key === 'location' ? undefined : value));
}

// Not the report, which could repeat a key that does nothing.
const generated = (service: Service) => [
  ...projectFiles(service, true),
  ...catalogueFile(service),
  ...domainFiles(service),
  ...setupFile(service, 'service'),
  openapiDocument(service, true),
  service.tables,
];

/** A value that fits the schema of a config key and is not its default. */
function otherValue(schema: any, usual = schema.default): unknown {
  if (schema.enum) return schema.enum.find((each: unknown) => each !== usual);
  if (schema.items) return [otherValue(schema.items, usual?.[0])];
  const type = [schema.type].flat()[0];
  return type === 'boolean' ? !usual : type === 'string' ? 'other' : type && (usual ?? 0) + 1;
}

/** The specs without the key, and with it. Nothing if it has no case. */
function pairFor(place: Place): [object, object] | undefined {
  const [first, second, third] = place.path;
  if (first === 'composition_order') {
    const movable = second === 'F_api' ? ['logging', 'compression'] : ['circuit_breaker', 'retry'];
    const other = movable.find((id) => id !== third);
    const order = (ids: unknown[]) => set(baseSpecs(), { ...place, path: [first, second!] }, ids);
    return [order([third, other]), order([other, third])];
  }
  if (first === 'transformations' && third === 'id') {
    const without = baseSpecs();
    const { transformations: entries } = without.transformations;
    entries.splice(
      entries.findIndex(({ id }: any) => id === second),
      1,
    );
    return [without, baseSpecs()];
  }
  const key = place.path.join('.');
  const value =
    VALUES[key] ??
    VALUES[key.replace(/(?<=^transformations\.)\w+/, '*')] ??
    (third === 'config' ? otherValue(place.schema) : undefined);
  return value === undefined ? undefined : [baseSpecs(), set(baseSpecs(), place, value)];
}

test('each key has an effect, gets a diagnostic, or is documented as descriptive', () => {
  const base = outcome(baseSpecs(), generated);
  expect(base).not.toMatch(/^Diagnostics/);
  const always = standards
    .filter((each) => each.always)
    .map(({ id }) => `transformations.${id}.id`);
  const ineffective = KEYS.filter((place) => {
    const key = place.path.join('.');
    // These act on other specs and files. locks.test.ts and own-standards.test.ts cover them.
    if (/^standards$|\.(locked|overridable|waiver)\b/.test(key)) return false;
    if (always.includes(key) || (isDescriptive(labelOf(place)) && !(key in VALUES))) return false;
    const [without, withKey] = pairFor(place) ?? [];
    if (!without || !withKey) return true;
    const isBase = JSON.stringify(without) === JSON.stringify(baseSpecs());
    const [before, after] = [
      isBase ? base : outcome(without, generated),
      outcome(withKey, generated),
    ];
    return before === after && !after.startsWith('Diagnostics');
  });
  expect(ineffective.map(labelOf)).toEqual([]);
});

test.each(FIELD_MAPS.map((place) => [place.path.join('.'), place] as const))(
  'so does each keyword of a field in %s, and of a value inside one',
  (name, place) => {
    // Where nothing is validated, a schema that is merely copied into the service is no effect.
    const output = (service: Service) =>
      /(output|payload)$/.test(name)
        ? [...domainFiles(service), featureFiles(service).get('src/domain/jobs.ts')]
        : [contractsFile(service), service.tables];
    const outcomeOf = (field: object) =>
      outcome(
        set(
          {
            ...structuredClone(BASE),
            transformations: { transformations: [{ id: 'auth' }, { id: 'validation' }] },
          },
          place,
          { a: field },
        ),
        output,
      );
    const ineffectiveAmong = (keywords: string[], wrap: (field: object) => object) =>
      keywords.filter((keyword) => {
        if (isDescriptive(fieldLabel(place, keyword))) return false;
        const [field, value] = KEYWORD_VALUES[keyword] ?? [];
        if (!field) return true;
        const after = outcomeOf(wrap({ ...field, [keyword]: value }));
        return after !== REJECTED && after === outcomeOf(wrap(field));
      });
    expect({
      field: ineffectiveAmong(FIELD_KEYWORDS, (field) => field),
      property: ineffectiveAmong(NESTED_KEYWORDS, (b) => ({ properties: { b } })),
      item: ineffectiveAmong(NESTED_KEYWORDS, (items) => ({ type: 'array', items })),
    }).toEqual({ field: [], property: [], item: [] });
  },
);

test('the docs list no descriptive key that the specs lack', () => {
  const labels = [
    ...KEYS.map(labelOf),
    ...FIELD_MAPS.flatMap((place) => FIELD_KEYWORDS.map((keyword) => fieldLabel(place, keyword))),
  ];
  expect(DESCRIPTIVE.filter((entry) => !labels.some((label) => describes(label, entry)))).toEqual(
    [],
  );
  expect(FIELD_MAPS.length).toBeGreaterThanOrEqual(8);
});
