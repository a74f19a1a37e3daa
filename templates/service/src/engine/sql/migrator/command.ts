import { existsSync } from 'node:fs';
import { Platform, type Variables } from '../../runtime/platform.js';
import { messageOf } from '../../runtime/start-error.js';
import { connect } from '../connect.js';
import type { Driver } from '../drivers/driver.js';
import { statementLog } from '../statement-log.js';
import { checkedState, migrate, readerOf } from './migrate.js';
import { previewSql } from './preview.js';
import { checkColumns, checkHistory, readState, type DatabaseSchema } from './state.js';

type Command = (driver: Driver, schema: DatabaseSchema, platform: Platform) => Promise<void>;

const USAGE = `npm run migrate            applies the migrations that the database lacks
npm run migrate -- status  lists the migrations, and changes nothing
npm run migrate -- sql     prints the SQL of those that are pending, and changes nothing`;

const COMMANDS = new Map<string, Command>(Object.entries({ '': apply, status, sql: showSql }));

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
  let driver: Driver | undefined;
  try {
    if (existsSync('.env')) process.loadEnvFile('.env');
    const platform = new Platform(await resolve(process.env));
    driver = await connect(platform, { inspectOnly: command !== apply });
    await command(driver, schema, platform);
  } catch (error) {
    console.error(`Cannot migrate: ${messageOf(error)}`);
    if (process.env.LOG_LEVEL === 'debug') console.error(error);
    process.exitCode = 1;
  } finally {
    await driver?.close();
  }
}

async function apply(driver: Driver, schema: DatabaseSchema, platform: Platform): Promise<void> {
  const done = await migrate(driver, schema, statementLog(platform));
  for (const name of done) console.log(`Applied ${name}`);
  await confirmUpToDate(driver, schema);
}

async function confirmUpToDate(driver: Driver, schema: DatabaseSchema): Promise<void> {
  await checkColumns(readerOf(driver), schema);
  console.log('The database is up to date.');
}

async function status(driver: Driver, schema: DatabaseSchema): Promise<void> {
  const state = await readState(readerOf(driver), schema);
  const print = (word: string, name: string, compatible: unknown): void =>
    console.log(`${word.padEnd(8)} ${name} (${compatible ? '' : 'not '}compatible)`);
  for (const [position, { name, compatible }] of state.applied.entries()) {
    print(position < schema.migrations.length ? 'applied' : 'ahead', name, compatible);
  }
  for (const { name, compatible } of state.pending) print('pending', name, compatible);
  checkHistory(state, schema);
  if (state.pending.length === 0) await confirmUpToDate(driver, schema);
}

async function showSql(driver: Driver, schema: DatabaseSchema): Promise<void> {
  const { pending } = await checkedState(readerOf(driver), schema);
  const lines = await previewSql(driver, pending);
  console.log(lines.join('\n') || '-- The database is up to date.');
}
