import { load, request } from '../support/load.js';
import { builtService, folderWith } from '../support/project.js';
import { medians, printTable, progress, ratio } from '../support/rounds.js';
import {
  ENGINES,
  seed,
  sqliteDatabase,
  type Sample,
  type ScratchDatabase,
} from '../support/seed.js';
import { Server } from '../support/server.js';
import { taskflowProject } from '../support/specs.js';

const WARM_UP_S = 3;
const MEASURE_S = 1.5;
const SOAK_MINUTES = 5;

const tasksOf = ({ project }: Sample): string => `/api/v1/projects/${project}/tasks`;
const READS = {
  'Get a task': (each: Sample) => request('GET', `${tasksOf(each)}/${each.task}`, each.user),
  'First page of tasks': (each: Sample) => request('GET', tasksOf(each), each.user),
  'First page of projects': (each: Sample) => request('GET', '/api/v1/projects', each.user),
};
// Last, because it changes the sizes that are being compared.
const CALLS = {
  ...READS,
  'Create a task': (each: Sample) => request('POST', tasksOf(each), each.user, { title: 'New' }),
};

export async function storageSuite(): Promise<void> {
  const service = builtService(folderWith('taskflow', taskflowProject()));
  const rows: (string | number)[][] = [];
  for (const [engine, create] of Object.entries(ENGINES)) {
    const databases = [await create('small'), await create('large')] as const;
    try {
      const small = await seeded(service, databases[0], 10_000);
      const large = await seeded(service, databases[1], 1_000_000);
      for (const [call, requestFor] of Object.entries(CALLS)) {
        const [few, many] = [small.samples.map(requestFor), large.samples.map(requestFor)];
        await load(small.server.port, few, WARM_UP_S);
        await load(large.server.port, many, WARM_UP_S);
        const { before, after } = await medians({
          before: async () => ({ ...(await load(small.server.port, few, MEASURE_S)) }),
          after: async () => ({ ...(await load(large.server.port, many, MEASURE_S)) }),
        });
        rows.push([
          engine,
          call,
          before.perSecond,
          after.perSecond,
          after.p99Ms,
          ratio(before.perSecond, after.perSecond),
        ]);
      }
      await Promise.all([small.server.stop(), large.server.stop()]);
    } finally {
      for (const database of databases) await database.drop();
    }
  }
  printTable(
    ['Database', 'Call', 'A second, 10,000 tasks', 'A second, 1,000,000', 'p99 there, ms', 'Cost'],
    rows,
  );
}

/** A mix of reads and writes against TaskFlow with its cache, to show whether memory grows. */
export async function soakSuite(): Promise<void> {
  const service = builtService(folderWith('soak', taskflowProject({ cache: true })));
  const { server, samples } = await seeded(service, await sqliteDatabase('soak'), 1_000_000);
  const requests = samples.flatMap((sample) =>
    Object.values(CALLS).map((requestFor) => requestFor(sample)),
  );
  const rows: number[][] = [];
  for (let minute = 1; minute <= SOAK_MINUTES; minute++) {
    progress(`Soaking: minute ${minute} of ${SOAK_MINUTES}`);
    const { perSecond } = await load(server.port, requests, 60);
    rows.push([minute, perSecond, server.residentMegabytes()]);
  }
  await server.stop();
  printTable(['Minute', 'Requests a second', 'Memory, MB'], rows);
}

async function seeded(
  service: string,
  database: ScratchDatabase,
  tasks: number,
): Promise<{ server: Server; samples: Sample[] }> {
  progress(`Storing ${tasks} tasks`);
  const start = (): Promise<Server> =>
    Server.start('dist/server.js', service, { DATABASE_URL: database.url });
  // The first start makes the tables.
  await (await start()).stop();
  const samples = await seed(database, tasks);
  return { server: await start(), samples };
}
