import path from 'node:path';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { v7 as uuid } from 'uuid';
import { SCRATCH } from './project.js';

const POSTGRES = process.env.BENCH_POSTGRES ?? 'postgres://postgres@127.0.0.1:5432/postgres';
const TASKS_PER_PROJECT = 100;
const PROJECTS_PER_USER = 5;
const SAMPLES = 2000;

type Row = Record<string, string | number>;

export interface ScratchDatabase {
  url: string;
  insert(table: string, rows: Row[]): Promise<void>;
  /** Leaves the database as it would be after running for a while. */
  settle(): Promise<void>;
  drop(): Promise<void>;
}

export interface Sample {
  user: string;
  project: string;
  task: string;
}

export const ENGINES = { SQLite: sqliteDatabase, PostgreSQL: postgresDatabase };

export async function sqliteDatabase(name: string): Promise<ScratchDatabase> {
  const file = path.join(SCRATCH, `${name}.db`);
  const use = async (work: (db: Sqlite.Database) => void): Promise<void> => {
    const db = new Sqlite(file);
    work(db);
    db.close();
  };
  return {
    url: `sqlite:${file}`,
    insert: (table, rows) =>
      use((db) => {
        const columns = Object.keys(rows[0] ?? {});
        const statement = db.prepare(
          `insert into ${table} (${columns}) values (${columns.map((column) => `@${column}`)})`,
        );
        db.transaction(() => rows.forEach((row) => statement.run(row)))();
      }),
    settle: () => use((db) => db.pragma('wal_checkpoint(truncate)')),
    drop: async () => undefined,
  };
}

async function postgresDatabase(name: string): Promise<ScratchDatabase> {
  const database = `stdgen_bench_${process.pid}_${name}`;
  const url = Object.assign(new URL(POSTGRES), { pathname: database }).href;
  const run = async (connectionString: string, sql: string, values?: string[]): Promise<void> => {
    const client = new pg.Client({ connectionString });
    await client.connect();
    await client.query(sql, values).finally(() => client.end());
  };
  await run(POSTGRES, `create database ${database}`);
  return {
    url,
    insert: (table, rows) =>
      run(url, `insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
        JSON.stringify(rows),
      ]),
    settle: () => run(url, 'vacuum analyze').then(() => run(url, 'checkpoint')),
    drop: () => run(POSTGRES, `drop database ${database} with (force)`),
  };
}

/** Fills TaskFlow's tables, and gives tasks from all over them, each with its project's owner. */
export async function seed(database: ScratchDatabase, tasks: number): Promise<Sample[]> {
  const now = new Date().toISOString();
  const row = (values: Row): Row & { id: string } => ({
    id: uuid(),
    created_at: now,
    updated_at: now,
    ...values,
  });
  const count = tasks / TASKS_PER_PROJECT;
  const users = Array.from({ length: count / PROJECTS_PER_USER }, (_, index) =>
    row({ email: `user${index}@example.com`, _password_hash: 'none', full_name: 'A User' }),
  );
  const projects = Array.from({ length: count }, (_, index) => {
    const user = users[index % users.length]?.id ?? '';
    return { user, row: row({ name: `Project ${index}`, archived: 0, _creator: user }) };
  });
  await database.insert('_accounts', users);
  await database.insert(
    'project',
    projects.map((project) => project.row),
  );
  await database.insert(
    '_members_project',
    projects.map(({ user, row: { id } }) => row({ row_id: id, user_id: user, role: 'owner' })),
  );

  // One task for each project in turn, so that a project's tasks lie scattered, as they would.
  const samples: Sample[] = [];
  let batch: Row[] = [];
  for (let index = 0; index < tasks; index++) {
    const { user, row: project } = projects[index % count] as (typeof projects)[number];
    const task = row({
      project_id: project.id,
      title: `Task ${index}`,
      status: 'todo',
      priority: 1 + (index % 5),
      labels: '[]',
      _creator: user,
    });
    // A prime stride spreads the samples over the projects too.
    if ((index * 7919) % (tasks + 1) < SAMPLES)
      samples.push({ user, project: project.id, task: task.id });
    if (batch.push(task) < 100_000 && index < tasks - 1) continue;
    await database.insert('task', batch);
    batch = [];
  }
  await database.settle();
  return samples;
}
