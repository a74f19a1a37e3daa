import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { fitLines } from '../../src/generate/line-breaks.js';
import { build, genCode, init, migration } from '../../src/index.js';
import { projectWith, SERVICE, taskflow } from '../support/build.js';
import { SHOP } from '../support/openapi/shop.js';
import { Project, REPO } from '../support/project.js';
import { transpile, start } from '../support/service.js';
import { typeErrors } from '../support/type-errors.js';
import { User } from '../support/users.js';

const TOP = 'RegionalDistributionWarehouseOperatingCompany';
const MIDDLE = 'TemperatureControlledStorageCompartmentSection';
const BOTTOM = 'PerishableConsignmentInspectionCertificate';
const FIELD = 'maximum_permitted_deviation_from_the_agreed_temperature';
const OPERATION = 'recalculate_every_outstanding_inspection_deadline_now';
const CODE = 'refrigeration_equipment/compressor_is_outside_its_service_interval';
const PROSE = 'Text with (brackets, "quotes") and a | b, which goes on and on. '.repeat(3);
const CHOICES = ['awaiting_first_inspection', 'held_by_customs', 'released, in part | whole', 'x'];

const choice = { enum: [...CHOICES, 'returned_to_the_sender'], description: PROSE };
const nested = (depth: number): object =>
  depth === 0
    ? choice
    : { properties: { [FIELD]: { type: 'array', items: nested(depth - 1) }, choice } };
const fields = {
  [FIELD]: { type: 'number', sort: true, filter: true, unique: true },
  [`${FIELD}_on`]: { type: 'string', format: 'date', sort: true },
  [`${FIELD}_is`]: { ...choice, filter: true },
  deep: { ...nested(5), optional: true },
  either: {
    oneOf: [nested(1), choice, { properties: { [FIELD]: { type: 'string' } } }],
    optional: true,
  },
};
const roles = ['regional_operations_director', 'deputy_compliance_officer', 'visiting_inspector'];
const resource = { description: PROSE, fields, roles, batch: true, events: true };
const payload = { [FIELD]: { type: 'number' }, choice };

const LONG = {
  standards: [
    ...taskflow({ without: ['auth', 'cache'] }).standards,
    {
      id: 'auth',
      config: { issuer: '${THE_ISSUER_OF_TOKENS_FOR_THIS_DEPLOYMENT:-https://a.invalid}' },
    },
    'cache',
    'secrets',
  ],
  effects: {
    error_types: [
      {
        id: 'RefrigerationEquipmentError',
        variants: [
          { name: 'CompressorIsOutsideItsServiceInterval', message: PROSE, payload },
          { name: 'DoorHasBeenLeftOpenForLongerThanIsAllowed' },
        ],
      },
    ],
    environment_types: [
      { id: 'Settings', fields: [{ name: FIELD, type: 'Int', default: 1, description: PROSE }] },
    ],
  },
  api: {
    service: { name: 'refrigerated-logistics-compliance-service', prefix: '/logistics/api/v1' },
    accounts: { fields: { [FIELD]: { ...choice, optional: true } } },
    resources: {
      [TOP]: resource,
      [MIDDLE]: { ...resource, parent: TOP, path: '/sections' },
      [BOTTOM]: {
        ...resource,
        parent: MIDDLE,
        fields: { ...fields, [`${FIELD}_of`]: { references: MIDDLE, optional: true } },
      },
    },
    operations: {
      [OPERATION]: {
        route: 'POST /companies/{regional_distribution_warehouse_operating_company_id}/deadlines',
        within: TOP,
        access: roles,
        summary: PROSE,
        query: payload,
        body: { deep: nested(3) },
        output: payload,
        errors: [CODE, 'resource/conflict'],
      },
    },
    jobs: { [`${OPERATION}_later`]: { description: PROSE, payload } },
  },
};

const projects: Record<string, Project> = {};
beforeAll(async () => {
  const [starter, shop] = [new Project(), projectWith({})];
  await init({ cwd: starter.dir });
  shop.write('specs/openapi.yaml', SHOP);
  shop.write(
    'specs/effects.yaml',
    'error_types: [{ id: ShopError, variants: [{ name: Unpaid }] }]',
  );
  Object.assign(projects, {
    taskflow: projectWith(taskflow()),
    starter,
    shop,
    long: projectWith(LONG),
  });
  for (const { dir } of Object.values(projects)) await build({ cwd: dir });
  await migration({ cwd: projects.long!.dir, name: OPERATION });
  await genCode({ cwd: (projects.plain = projectWith(LONG)).dir });
});

/** Whether it has a string, a name or a word of a comment that cannot fit even on the next line. */
function isUnbreakable(line: string): boolean {
  const isComment = /^\s*(\/\/|\*)/.test(line);
  const tokens = line.match(isComment ? /\S+/g : /(['"])(?:\\.|(?!\1).)*\1\S*|[\w$.]+\W?/g)!;
  return tokens.some((token) => line.search(/\S/) + 2 + token.length > 100);
}

const sourcesIn = (root: string) =>
  fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'));

function longLines(root: string, files: string[], isExcused = isUnbreakable): string[] {
  expect(files.length).toBeGreaterThan(20);
  return files.flatMap((file) =>
    fs
      .readFileSync(path.join(root, file), 'utf8')
      .split('\n')
      .filter((line) => line.length > 100 && !isExcused(line))
      .map((line) => `${file}: ${line}`),
  );
}

const TEMPLATES = path.join(REPO, 'templates');

test('the files that are copied fit in 100 columns', () => {
  const files = sourcesIn(TEMPLATES).filter((file) => /^(service|client)\//.test(file));
  expect(longLines(TEMPLATES, files, () => false)).toEqual([]);
});

test.each(['taskflow', 'starter', 'shop', 'long', 'plain'])('the rest of %s fits too', (name) => {
  const root = projects[name]!.path('artifacts/v1/gen');
  const isCopied = (file: string) =>
    fs.existsSync(path.join(TEMPLATES, file.replace(/^typescript/, 'service')));
  const files = sourcesIn(root).filter((file) => !isCopied(file));
  expect(longLines(root, files)).toEqual([]);
});

test('the broken lines compile, and so does each example in the domain types', () => {
  const { long, shop } = projects as Record<'long' | 'shop', Project>;
  const examples = ['env', 'accounts', 'jobs', 'signatures', 'resources'].flatMap((file) =>
    [...long.read(`${SERVICE}/src/domain/${file}.ts`).matchAll(/@example([^]*?)\*\//g)].map(
      ([, code]) => `{ ${code!.replace(/^ *\*|export /gm, '')} }`,
    ),
  );
  expect(examples).toHaveLength(12);
  long.write(
    `${SERVICE}/src/custom/examples.ts`,
    `import { err, forbidden, ok, type CustomOperation, type Env, type Job } from '../domain/index.js';
    import type { ${TOP}Hooks, ${MIDDLE}Hooks, ${BOTTOM}Hooks } from '../domain/resources.js';
    import type { Lifecycle, UserHooks } from '../domain/index.js';
    declare const email: string, password: string, mailer: { close(): void };
    export async function run(env: Env, id: string, url: string, payload: never, output: never) {
      ${examples.join('\n')}
    }`,
  );
  expect(typeErrors([long.service(), shop.service()])).toEqual([]);
  expect(typeErrors([long, shop].map((each) => each.path('artifacts/v1/gen/client')))).toEqual([]);
});

test('a route that is broken over lines is served, with its standards', async () => {
  const project = projectWith({ api: { resources: { [TOP]: {} } } });
  await build({ cwd: project.dir });
  const file = 'src/api/handlers/regional-distribution-warehouse-operating-company.ts';
  expect(project.read(`${SERVICE}/${file}`)).toContain(`\n    routeStandards, create${TOP}Handler`);
  await transpile(project.service());
  const service = await start(project.service());
  try {
    const route = '/regional-distribution-warehouse-operating-companies';
    expect((await User.issued(service).call('POST', route, {})).status).toBe(201);
    expect((await User.issued(service).call('POST', route, { other: 1 })).status).toBe(422);
  } finally {
    await service.stop();
  }
});

describe('fitLines', () => {
  const [a, b] = ['a'.repeat(48), 'b'.repeat(48)];

  test.each([
    [`import { ${a}, ${b} } from 'x';`, `import {\n  ${a},\n  ${b},\n} from 'x';`],
    [`type T = '${a}' | '${b}';`, `type T =\n  | '${a}'\n  | '${b}';`],
    [`type T = Map<${a}, ${b}>;`, `type T = Map<\n  ${a},\n  ${b}\n>;`],
    [`type T = { ${a}: 1; ${b}: 2 };`, `type T = {\n  ${a}: 1;\n  ${b}: 2;\n};`],
    [`f(x, { ${a}, ${b} });`, `f(x, {\n  ${a},\n  ${b},\n});`],
    [`  ${a}: types.${b};`, `  ${a}:\n    types.${b};`],
    [`f('${a}, (', '| ${b}');`, `f(\n  '${a}, (',\n  '| ${b}',\n);`],
    [`/** ${a} ${b} ${a} */`, `/**\n * ${a} ${b}\n * ${a}\n */`],
    [`  // ${a} ${b}`, `  // ${a}\n  // ${b}`],
    [`x = ['${'語'.repeat(30)}', '${a}'];`, `x = [\n  '${'語'.repeat(30)}',\n  '${a}',\n];`],
    [`  key: '${a}, ${b}',`, `  key: '${a}, ${b}',`],
    [`f(); // ${a}, ${b}`, `f(); // ${a}, ${b}`],
  ])('lays out %s', (line, expected) => {
    expect(fitLines(line)).toBe(expected);
  });
});
