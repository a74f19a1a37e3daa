import { badUsage } from '../diagnostics/stop.js';
import { titleOf } from '../migrate/index.js';
import { planBuild } from '../pipeline/plan-build.js';
import { builtVersion } from '../workspace/versions.js';
import { writeVersion, type BuildResult } from './build.js';
import type { WriteOptions } from './options.js';

const ENTRY = /src\/storage\/migrations\/(\d[^/]*)$/;

export interface MigrationOptions extends WriteOptions {
  /** What the step does, such as `fill-slugs`. */
  name: string;
}

export interface MigrationResult extends BuildResult {
  /** The file to write the step in, relative to the project folder. */
  file: string;
}

/**
 * Appends a data migration to the newest version as it was last built, ignoring changes in
 * `specs/`. There is no `at`: in an older version it would fork the history that later ones share.
 */
export async function migration(options: MigrationOptions): Promise<MigrationResult> {
  const dataMigration = titleOf(options.name);
  if (dataMigration === '') {
    const message = "A migration's name needs a letter from a to z, or a digit.";
    throw badUsage(message, 'Say what it does, as in `stdgen migration fill-slugs`.');
  }
  const result = await writeVersion(options, (project) => {
    return planBuild(builtVersion(project), { ...options, from: 'snapshot', dataMigration });
  });
  // The user's own file is not among the changes if it was there already.
  const entry = result.changes.findLast(({ path, kind }) => kind === 'added' && ENTRY.test(path));
  return { ...result, file: entry?.path.replace(ENTRY, 'src/custom/migrations/$1') ?? '' };
}
