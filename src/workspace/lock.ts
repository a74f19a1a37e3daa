import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { removeIfEmpty, type Folder } from './folder.js';

/** Contains the lock, a write in progress, and the backups that `--force` makes. */
export const STATE_DIR = '.stdgen';

const LOCKS = `${STATE_DIR}/locks`;
const MAX_WAIT_MS = 60_000;
/** An older claim is stale: its run was killed on another machine, or its pid was reused. */
const STALE_AFTER_MS = 3_600_000;
const HOST = encodeURIComponent(os.hostname());

/**
 * Runs `work` while no other run writes in `root`. Each run adds a claim, and has the lock if it
 * then sees no other live claim. A claim lasts as long as its process: a lock with a timeout would
 * expire during a long synchronous build, and would outlast a killed one.
 */
export async function withLock<Result>(
  root: Folder,
  work: () => Result | Promise<Result>,
  { maxWaitMs = MAX_WAIT_MS, onWait }: { maxWaitMs?: number; onWait?: () => void } = {},
): Promise<Result> {
  const existed = root.has();
  const claim = `${process.pid}@${HOST}@${randomUUID()}`;
  const withdraw = (): void => void removeIfEmpty(root.absolute(`${LOCKS}/${claim}`));
  const deadline = Date.now() + maxWaitMs;
  root.assertWritable([root.label(`${LOCKS}/${claim}`)]);
  try {
    for (let rival = contend(root, claim); rival; rival = contend(root, claim)) {
      withdraw();
      if (Date.now() >= deadline) throw locked(root, rival);
      onWait?.();
      await sleep(20 + Math.random() * 80);
    }
    return await work();
  } finally {
    withdraw();
    for (const folder of [LOCKS, STATE_DIR]) removeIfEmpty(root.absolute(folder));
    if (!existed) removeIfEmpty(root.absolute());
  }
}

/** Adds the claim, and returns another run's live claim if there is one. */
function contend(root: Folder, claim: string): string | undefined {
  const folder = root.absolute(LOCKS);
  for (let attempt = 1; ; attempt++) {
    try {
      // An empty folder, so that git does not pick up one that a killed run left.
      fs.mkdirSync(path.join(folder, claim), { recursive: true });
      break;
    } catch (error) {
      // A run that has just ended may remove the empty folder meanwhile.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || attempt === 5) throw error;
    }
  }
  for (const other of fs.readdirSync(folder).filter((name) => name !== claim)) {
    if (isAlive(path.join(folder, other))) return other;
    removeIfEmpty(path.join(folder, other));
  }
  return undefined;
}

function isAlive(claim: string): boolean {
  const [pid, host] = path.basename(claim).split('@');
  const claimedAt = fs.statSync(claim, { throwIfNoEntry: false })?.mtimeMs;
  if (claimedAt === undefined || host === undefined) return false;
  if (Date.now() - claimedAt > STALE_AFTER_MS) return false;
  if (host !== HOST) return true;
  // A restarted container reuses process ids.
  if (Number(pid) === process.pid) return claimedAt > Date.now() - process.uptime() * 1000 - 20;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function locked(root: Folder, rival: string): StdgenError {
  const [pid, host] = rival.split('@');
  const message = `Another run (process ${pid} on ${host}) is still writing here.`;
  const remedy = `Wait for it. If it no longer runs, delete ${root.label(LOCKS)}.`;
  return new StdgenError([diagnostic('workspace/locked', undefined, message, remedy)], 1);
}
