// SQLite blocks the calling thread, and a migration's statement can take minutes. Migrations run in
// a worker thread so that the service keeps responding to its liveness probe.
import { once } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';
import type { Execute, Outcome, Statement } from './driver.js';
import { SqliteHandle } from './sqlite-handle.js';

export interface MigrationHandle {
  /** Takes one statement at a time. */
  execute: Execute;
  close(): Promise<unknown>;
}

type Reply = { outcome: Outcome } | { message: string; code?: string };

export function openForMigration(file: string): MigrationHandle {
  // A thread can load this module only once it is compiled, which tsx and vitest do not do.
  return import.meta.url.endsWith('/sqlite-thread.js') ? onThread(file) : onThisThread(file);
}

function onThisThread(file: string): MigrationHandle {
  const handle = new SqliteHandle(file, 0);
  return {
    async execute(statement) {
      // The columns that a statement returns may have changed since it was prepared.
      handle.clearStatementCache();
      return handle.run(statement);
    },
    close: async () => handle.native.close(),
  };
}

function onThread(file: string): MigrationHandle {
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { migrating: file },
    execArgv: [],
  });
  const exited = new Promise((resolve) => worker.once('exit', resolve));
  return {
    async execute({ sql, parameters }) {
      worker.postMessage({ sql, parameters });
      const [reply] = (await once(worker, 'message')) as [Reply];
      if ('outcome' in reply) return reply.outcome;
      throw new Sqlite.SqliteError(reply.message, reply.code ?? 'SQLITE_ERROR');
    },
    close() {
      worker.postMessage(null);
      return exited;
    },
  };
}

const { migrating } = Object(workerData) as { migrating?: string };
if (parentPort && migrating) {
  const port = parentPort;
  const handle = onThisThread(migrating);
  port.on('message', (statement: Statement | null) => {
    if (!statement) return void handle.close().then(() => port.close());
    handle.execute(statement).then(
      (outcome) => port.postMessage({ outcome }),
      ({ message, code }: NodeJS.ErrnoException) => port.postMessage({ message, code }),
    );
  });
}
