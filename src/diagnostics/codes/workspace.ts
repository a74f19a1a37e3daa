import type { CodeDefinitions } from './definition.js';

export const workspaceCodes = {
  'usage/invalid': { severity: 'error', meaning: 'An option is wrong, or two do not go together.' },
  'workspace/no-version': { severity: 'error', meaning: 'The version has not been generated.' },
  'workspace/edited': { severity: 'error', meaning: 'A generated file was edited.' },
  'workspace/merge-conflict': {
    severity: 'error',
    meaning: 'You and the build changed the same lines of a project file or an adopted one.',
  },
  'workspace/not-merged': {
    severity: 'warning',
    meaning:
      'A file that was edited under an older stdgen is kept without the changes of this one.',
  },
  'workspace/bad-out': { severity: 'error', meaning: '`out` is not a usable folder.' },
  'workspace/left-behind': {
    severity: 'warning',
    meaning: 'The service moved, but a folder such as `.data/` could not follow it.',
  },
  'workspace/in-the-way': {
    severity: 'error',
    meaning: 'A file of yours is where stdgen has to write one.',
  },
  'workspace/bad-manifest': { severity: 'error', meaning: 'The manifest cannot be read.' },
  'workspace/newer-format': { severity: 'error', meaning: 'A newer stdgen wrote the manifest.' },
  'workspace/bad-package': { severity: 'error', meaning: 'A package.json is not a JSON object.' },
  'workspace/unsafe-path': {
    severity: 'error',
    meaning: 'A write would pass through a symbolic link or leave its folder.',
  },
  'workspace/locked': { severity: 'error', meaning: 'Another run is still writing here.' },
  'workspace/interrupted': {
    severity: 'error',
    meaning: 'A run was killed while it wrote, and no writing command has run since.',
  },
  'workspace/io': { severity: 'error', meaning: 'A file could not be read or written.' },
  'workspace/recovered': {
    severity: 'warning',
    meaning: 'The half-done write of a killed run was undone.',
  },
  'workspace/orphan': {
    severity: 'warning',
    meaning: 'A file in `src/custom/` belongs to something that the specs no longer have.',
  },
  'workspace/package-override': {
    severity: 'warning',
    meaning: 'stdgen has a new value for an entry of package.json that you changed.',
  },
  'workspace/lock-file': {
    severity: 'warning',
    meaning: 'After this run, package-lock.json lacks what package.json asks for.',
  },
  'workspace/breaking-change': {
    severity: 'warning',
    meaning: 'A build into an existing version changes its API in a way that can break callers.',
  },
  'workspace/api-changed': {
    severity: 'warning',
    meaning: '`apply-standards` also generated the code again, because its specs had changed.',
  },
} as const satisfies CodeDefinitions;
