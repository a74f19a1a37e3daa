import type { CodeDefinitions } from './definition.js';

export const checkCodes = {
  'check/not-standardized': { severity: 'error', meaning: 'The version is plain.' },
  'check/specs-changed': { severity: 'error', meaning: 'A spec changed since the last build.' },
  'check/not-extended': {
    severity: 'error',
    meaning: 'The project does not extend the spec that `--require` names.',
  },
  'check/edited': { severity: 'error', meaning: 'A generated file was edited.' },
  'check/outdated': {
    severity: 'error',
    meaning: "A file is unedited, but is not what the version's specs generate.",
  },
  'check/missing': { severity: 'error', meaning: 'A generated file is missing.' },
  'check/left-over': { severity: 'error', meaning: 'A generated file is no longer generated.' },
  'check/misplaced': { severity: 'error', meaning: 'The npm project is not where `out` puts it.' },
  'check/package': { severity: 'error', meaning: 'package.json lacks what the service needs.' },
  'check/lock-file': {
    severity: 'error',
    meaning: 'package-lock.json lacks what package.json asks for, so `npm ci` fails.',
  },
  'check/manifest': { severity: 'error', meaning: 'The manifest does not describe the files.' },
  'check/report': { severity: 'error', meaning: 'The report no longer describes the service.' },
  'check/stale-verification': {
    severity: 'error',
    meaning: 'The report has a result of `verify`, and the service has changed since.',
  },
} as const satisfies CodeDefinitions;
