import { existsSync } from 'node:fs';
import { Platform, type Variables } from '../../runtime/platform.js';
import { messageOf } from '../../runtime/start-error.js';
import { connect } from '../connect.js';
import type { Driver } from '../drivers/driver.js';
import { checkedState, migrate, readerOf } from './migrate.js';
import { previewSql } from './preview.js';
import { checkColumns, checkHistory, readState, type DatabaseSchema } from './state.js';

type Command = (engine: Driver, schema: DatabaseSchema) => Promise<void>;

const USAGE = `npm run migrate            applies the migrations that the database lacks
npm run migrate -- status  lists the migrations, and changes nothing
npm run migrate -- sql     prints the SQL of those that are pending, and changes nothing`;

const COMMANDS = new Map<string, Command>([
  ['', apply],
  ['status', status],
  ['sql', showSql],
]);

/** Runs `npm run migrate`. Of the service's settings, it needs only those of the database. */
export async function migrateCommand(
  schema: DatabaseSchema,
  resolve: (variables: Variables) => Promise<Variables> | Variables = (variables) => variables,
): Promise<void> {
  const command = COMMANDS.get(process.argv.slice(2).join(' '));
  if (!command) {
    console.error(USAGE);
    process.exitCode = 2;
    return;
  }
  let engine: Driver | undefined;
  try {
    if (existsSync('.env')) process.loadEnvFile('.env');
    const platform = new Platform(await resolve(process.env));
    engine = await connect(platform, { onlyLooks: command !== apply });
    await command(engine, schema);
  } catch (error) {
    console.error(`Cannot migrate: ${messageOf(error)}`);
    if (process.env.LOG_LEVEL === 'debug') console.error(error);
    process.exitCode = 1;
  } finally {
    await engine?.close();
  }
}

async function apply(engine: Driver, schema: DatabaseSchema): Promise<void> {
  const done = await migrate(engine, schema);
  for (const name of done) console.log(`Applied ${name}`);
  await confirmUpToDate(engine, schema);
}

async function confirmUpToDate(engine: Driver, schema: DatabaseSchema): Promise<void> {
  await checkColumns(readerOf(engine), schema);
  console.log('The database is up to date.');
}

async function status(engine: Driver, schema: DatabaseSchema): Promise<void> {
  const state = await readState(readerOf(engine), schema);
  const print = (word: string, name: string, compatible: unknown): void =>
    console.log(`${word.padEnd(8)} ${name} (${compatible ? '' : 'not '}compatible)`);
  for (const [position, { name, compatible }] of state.applied.entries()) {
    print(position < schema.migrations.length ? 'applied' : 'ahead', name, compatible);
  }
  for (const { name, compatible } of state.pending) print('pending', name, compatible);
  checkHistory(state, schema);
  if (state.pending.length === 0) await confirmUpToDate(engine, schema);
}

async function showSql(engine: Driver, schema: DatabaseSchema): Promise<void> {
  const { pending } = await checkedState(readerOf(engine), schema);
  const lines = await previewSql(engine, pending);
  console.log(lines.join('\n') || '-- The database is up to date.');
}
