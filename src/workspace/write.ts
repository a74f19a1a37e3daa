import fs from 'node:fs';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Change, Plan } from './change.js';
import { Folder } from './folder.js';
import { STATE_DIR, withLock } from './lock.js';
import { commit, remove, undo, wasInterrupted } from './transaction.js';

export interface Written {
  /** The folder with a copy of each file that `force` replaced, relative to the project folder. */
  backup?: string;
}

/**
 * Plans and writes under one lock, so that no other run changes the files in between. A dry run
 * only plans. The lock, the staged files and the backups go in `root`.
 */
export async function write<Planned extends Plan>(
  root: Folder,
  { dryRun, onProgress }: { dryRun?: boolean; onProgress?: (step: string) => void },
  plan: () => Planned | Promise<Planned>,
): Promise<Planned & Written> {
  if (dryRun) {
    assertNotInterrupted(root);
    const planned = await plan();
    root.assertWritable(planned.changes.map(({ path }) => path));
    return planned;
  }
  const work = async (): Promise<Planned & Written> => {
    const interrupted = wasInterrupted(root);
    undo(root);
    const planned = await plan();
    const { backup, copies } = backUp(root, planned.changes);
    commit(root, [...copies, ...planned.changes]);
    renameFolders(new Folder(root.projectDir), planned);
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

/** This is outside the transaction: a folder that cannot be renamed just stays where it is. */
function renameFolders(project: Folder, { renames = [], diagnostics }: Plan): void {
  for (const { from, to } of renames) {
    try {
      fs.renameSync(project.absolute(from), project.absolute(to));
      remove(project, from);
    } catch (error) {
      const message = `${from} could not be moved to ${to} (${(error as NodeJS.ErrnoException).code}).`;
      diagnostics.push(
        diagnostic('workspace/left-behind', undefined, message, 'Move or delete it.'),
      );
    }
  }
}

function backUp(root: Folder, changes: Change[]): Written & { copies: Change[] } {
  const forced = changes.filter((change) => change.forced && change.before);
  if (forced.length === 0) return { copies: [] };
  let number = 1;
  while (root.has(`${STATE_DIR}/backups/${number}`)) number++;
  const backup = root.label(`${STATE_DIR}/backups/${number}`);
  const prefix = root.label('');
  const copies: Change[] = forced.map(({ path, before }) => ({
    path: `${backup}/${path.startsWith(prefix) ? path.slice(prefix.length) : path}`,
    after: before,
  }));
  const ignoreFile = `${STATE_DIR}/.gitignore`;
  if (!root.has(ignoreFile))
    copies.push({ path: root.label(ignoreFile), after: Buffer.from('*\n') });
  return { backup, copies };
}
