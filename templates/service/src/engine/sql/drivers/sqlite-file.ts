import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import Sqlite from 'better-sqlite3';
import type { Logger } from '../../runtime/logger.js';

export interface SqliteFile {
  path: string;
  /** For `:memory:`, the folder to remove on close. */
  temporary?: string;
}

/** Finds the file that a `sqlite:` URL names, and creates its folder. */
export function locateFile(name: string, logger: Logger): SqliteFile {
  if (name === ':memory:') {
    // A true in-memory database has one connection, so reads would wait for every transaction.
    const temporary = fs.mkdtempSync(path.join(os.tmpdir(), 'service-db-'));
    return { path: path.join(temporary, 'memory.db'), temporary };
  }
  const file = path.resolve(name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  const earlier = fs.existsSync(file) ? undefined : inEarlierVersion(file);
  if (earlier) {
    copyDatabase(earlier, file);
    logger.info({ from: earlier, to: file }, 'copied the database of an earlier version');
  }
  return { path: file };
}

/** The file that a start would open or copy, for commands that must not create one. */
export function existingSource(name: string): string {
  return fs.existsSync(name) ? name : (inEarlierVersion(path.resolve(name)) ?? ':memory:');
}

/** The same file under the nearest earlier `artifacts/vN` that has it. */
function inEarlierVersion(file: string): string | undefined {
  const match = /^(.*[\\/]artifacts[\\/])v(\d+)([\\/]gen[\\/]typescript[\\/].+)$/.exec(file);
  if (!match) return undefined;
  const [, artifacts = '', version, rest] = match;
  return fs
    .readdirSync(artifacts)
    .map((folder) => Number(/^v(\d+)$/.exec(folder)?.[1]))
    .filter((number) => number < Number(version))
    .sort((a, b) => b - a)
    .map((number) => `${artifacts}v${number}${rest}`)
    .find((candidate) => fs.existsSync(candidate));
}

/** Copies atomically and consistently, even while the database is in use. */
function copyDatabase(from: string, to: string): void {
  const draft = `${to}.${process.pid}.copy`;
  const source = new Sqlite(from, { fileMustExist: true });
  try {
    source.prepare('vacuum into ?').run(draft);
    fs.linkSync(draft, to);
  } catch (error) {
    // Another instance that started at the same time may have been first.
    if (!fs.existsSync(to)) throw error;
  } finally {
    source.close();
    fs.rmSync(draft, { force: true });
  }
}
