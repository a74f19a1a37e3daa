import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { removeIfEmpty, type Folder } from './folder.js';

/** Holds the lock, a write under way and the copies that `--force` saves. */
export const STATE_DIR = '.stdgen';

const LOCKS = `${STATE_DIR}/locks`;
const PATIENCE_MS = 60_000;
const HOST = encodeURIComponent(os.hostname());

/**
 * Runs `work` while no other run writes in `root`. Each contender adds a claim of its own, and
 * holds the lock if it then sees no other living one. A claim lives as long as its process: a lock
 * that expires by time would be lost during a long synchronous build, and outlast a killed one.
 */
export async function withLock<Result>(
  root: Folder,
  work: () => Result | Promise<Result>,
  patienceMs = PATIENCE_MS,
): Promise<Result> {
  const existed = root.has();
  const claim = `${process.pid}@${HOST}@${randomUUID()}`;
  const withdraw = (): void => fs.rmSync(root.absolute(`${LOCKS}/${claim}`), { force: true });
  const deadline = Date.now() + patienceMs;
  root.assertWritable([`${LOCKS}/${claim}`]);
  try {
    for (let rival = contend(root, claim); rival; rival = contend(root, claim)) {
      withdraw();
      if (Date.now() >= deadline) throw locked(root, rival);
      await sleep(20 + Math.random() * 80);
    }
    return await work();
  } finally {
    withdraw();
    for (const folder of [LOCKS, STATE_DIR]) removeIfEmpty(root.absolute(folder));
    if (!existed) removeIfEmpty(root.absolute());
  }
}

/** Adds the claim, and gives a living one that stands against it. */
function contend(root: Folder, claim: string): string | undefined {
  const folder = root.absolute(LOCKS);
  for (let attempt = 1; ; attempt++) {
    try {
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(path.join(folder, claim), '');
      break;
    } catch (error) {
      // A run that has just ended may remove the empty folder between the two calls.
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || attempt === 5) throw error;
    }
  }
  for (const other of fs.readdirSync(folder).filter((name) => name !== claim)) {
    if (isAlive(path.join(folder, other))) return other;
    fs.rmSync(path.join(folder, other), { force: true });
  }
  return undefined;
}

function isAlive(claimFile: string): boolean {
  const [pid, host] = path.basename(claimFile).split('@');
  const claimedAt = fs.statSync(claimFile, { throwIfNoEntry: false })?.mtimeMs;
  if (claimedAt === undefined || host === undefined) return false;
  if (host !== HOST) return true;
  // A restarted container gives out the same process ids again.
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
