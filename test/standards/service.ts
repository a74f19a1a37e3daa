import { build } from '../../src/index.js';
import { Project } from '../support/project.js';
import { transpile, type RunningService } from '../support/service.js';

const API = `
version: "1.0"
service: { name: clubs, prefix: /api }
accounts: {}
resources:
  Club:
    path: /clubs
    fields: { name: { type: string } }
    roles: [owner, member]
  Note:
    parent: Club
    path: /notes
    fields: { text: { type: string } }
operations:
  get_tally: { route: GET /tally, output: { count: { type: integer } } }
  raise_tally: { route: POST /tally, status: 200, output: { count: { type: integer } } }
  stall: { route: "POST /clubs/{club_id}/stall", within: Club }
`;

const operation = (id: string, name: string, imports: string, body: string) => `
import { ok, type CustomOperation } from '../../domain/index.js';
${imports}
export const ${name}: CustomOperation<'${id}'> = ${body};
`;

const TALLY = "import { tally } from '../tally.js';";

/** The tally is state outside storage; stall writes, then waits to be aborted. */
const CUSTOM = {
  'tally.ts': 'export const tally = { count: 0 };\n',
  'operations/get-tally.ts': operation('get_tally', 'getTally', TALLY, 'async () => ok({ ...tally })'),
  'operations/raise-tally.ts': operation('raise_tally', 'raiseTally', TALLY, 'async () => ok({ count: ++tally.count })'),
  'operations/stall.ts': operation(
    'stall',
    'stall',
    "import { setTimeout as sleep } from 'node:timers/promises';",
    `async (env, { row }) => {
      await env.store.clubs.update(row.id, { name: 'stalled' });
      await env.outbound('archive', (signal) => sleep(60_000, undefined, { signal }));
      return ok();
    }`,
  ),
};

/** Builds a service with accounts and these standards, and gives its folder. */
export async function buildClubs(standards: object[]): Promise<string> {
  const transformations = [{ id: 'validation' }, ...standards];
  const project = new Project({
    'specs/api.yaml': API,
    'specs/transformations.yaml': JSON.stringify({ version: '1.0', transformations }),
  });
  for (const [file, text] of Object.entries(CUSTOM)) {
    project.write(`artifacts/v1/gen/typescript/src/custom/${file}`, text);
  }
  await build({ cwd: project.dir });
  await transpile(project.service());
  return project.service();
}

let accounts = 0;

/** Registers a new account. */
export async function register(service: RunningService) {
  const json = { email: `user${(accounts += 1)}@example.com`, password: 'a long password' };
  const { data } = await service.call('POST', '/api/auth/register', { json });
  return { id: data.id as string, credentials: json };
}
