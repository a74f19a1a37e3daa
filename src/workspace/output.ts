import type { Files } from '../files.js';
import type { ManifestEntry, Owner } from './manifest.js';
import { compareOwned, type Difference, type Remedies } from './ownership.js';
import type { VersionState } from './state.js';
import { hashOf } from './text.js';
import { SNAPSHOT_DIR, type Version } from './versions.js';

/** Everything that a build produces for a version. Paths are relative to the version's folder. */
export interface Output {
  standardized: boolean;
  /** With the user's edits merged into project files and adopted ones. */
  generated: Files;
  /** For those files: the manifest's record of the text without the edits. */
  editable: Map<string, Pick<ManifestEntry, 'adopted' | 'base'>>;
  /** The files on disk whose edits, if any, are all in `generated`, so replacing them is safe. */
  merged: Set<string>;
  /** Each package.json, before it is merged with the user's. */
  packages: Files;
  /** Absent if the specs were read from the version's own `build/`, which then stays as it is. */
  snapshot?: Files;
  history: Files;
  /** The initial text of the files in `src/custom/`. */
  scaffolds: Files;
  /** The initial text of the service's pnpm-workspace.yaml. */
  pnpmSettings: string;
  /** The user's sources, with their marker regions added or removed. */
  custom: Files;
}

/** Compares a version's generated files, spec snapshot and migrations with `output`. */
export function compareVersion({ version, manifest }: VersionState, output: Output): Difference[] {
  const recorded = (owner: Owner): Map<string, string> => {
    const entries = [...(manifest?.files ?? [])].filter(([, entry]) => entry.owner === owner);
    return new Map(entries.map(([file, { hash }]) => [file, hash]));
  };
  const generated = recorded('generated');
  for (const file of output.merged) generated.set(file, hashOf(version.read(file) ?? ''));
  return [
    ...compareOwned(version, output.generated, generated),
    ...(output.snapshot ? compareOwned(version, output.snapshot, recorded('spec')) : []),
    // A migration is never deleted.
    ...compareOwned(version, output.history, recorded('history')).filter(({ after }) => after),
  ];
}

export function generatedEntry({ generated, editable }: Output, file: string): ManifestEntry {
  const record = editable.get(file);
  return { owner: 'generated', hash: hashOf(record?.base ?? generated.get(file) ?? ''), ...record };
}

export function remediesFor(version: Version): Remedies {
  return {
    command: `stdgen regenerate --at ${version.id}`,
    replacesForeign: true,
    keepEdit({ file, found }) {
      if (file.startsWith(`${SNAPSHOT_DIR}/`))
        return 'Move the change into specs/, and delete this file.';
      const adopt = `To keep the edit, run "stdgen adopt ${version.label(file)} --reason TEXT".`;
      return found === 'edited' && isAdoptable(file) ? adopt : 'Undo the edit.';
    },
  };
}

/** The report is not: it is the record of what was adopted. */
export function isAdoptable(file: string): boolean {
  return /^gen\/[^/]+\//.test(file);
}
