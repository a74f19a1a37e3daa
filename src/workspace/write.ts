import { diagnostic, StdgenError, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Change } from './change.js';
import type { Folder } from './folder.js';
import { STATE_DIR, withLock } from './lock.js';
import { commit, undo, wasInterrupted } from './transaction.js';

export interface Plan {
  changes: Change[];
  /** Warnings only: an error stops the plan. */
  diagnostics: Diagnostic[];
}

export interface Written {
  /** The folder, from the project folder, with a copy of each file that `force` replaced. */
  backup?: string;
}

/**
 * Plans and writes under one lock, so that the plan is made from what is then replaced. A dry run
 * only plans. Every change lies below `root`.
 */
export async function write<Planned extends Plan>(
  root: Folder,
  { dryRun, onProgress }: { dryRun?: boolean; onProgress?: (step: string) => void },
  plan: () => Planned | Promise<Planned>,
): Promise<Planned & Written> {
  if (dryRun) {
    assertNotInterrupted(root);
    const planned = await plan();
    root.assertWritable(planned.changes.map(({ path }) => path.slice(root.label('').length)));
    return planned;
  }
  const work = async (): Promise<Planned & Written> => {
    const interrupted = wasInterrupted(root);
    undo(root);
    const planned = await plan();
    const { backup, copies } = backUp(root, planned.changes);
    commit(root, [...copies, ...planned.changes]);
    if (interrupted) {
      const message = 'An earlier run was killed while it wrote; that write was undone first.';
      const remedy = 'Run that command again if it was another one.';
      planned.diagnostics.push(diagnostic('workspace/recovered', undefined, message, remedy));
    }
    return { ...planned, backup };
  };
  return withLock(root, work, { onWait: () => onProgress?.('Waiting for another run') });
}

export function assertNotInterrupted(root: Folder): void {
  if (!wasInterrupted(root)) return;
  const message = 'A run is writing here, or was killed while it wrote.';
  const remedy = 'Run that command again: it first undoes the half-done write.';
  throw new StdgenError([diagnostic('workspace/interrupted', undefined, message, remedy)], 1);
}

function backUp(root: Folder, changes: Change[]): Written & { copies: Change[] } {
  const forced = changes.filter((change) => change.forced && change.before);
  if (forced.length === 0) return { copies: [] };
  let number = 1;
  while (root.has(`${STATE_DIR}/backups/${number}`)) number++;
  const backup = root.label(`${STATE_DIR}/backups/${number}`);
  const copies: Change[] = forced.map(({ path, before }) => ({
    path: `${backup}/${path.slice(root.label('').length)}`,
    after: before,
  }));
  const ignoreFile = `${STATE_DIR}/.gitignore`;
  if (!root.has(ignoreFile))
    copies.push({ path: root.label(ignoreFile), after: Buffer.from('*\n') });
  return { backup, copies };
}
