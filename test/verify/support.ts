import fs from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { REPO, type Project } from '../support/project.js';

export interface SuiteRun {
  passed: string[];
  skipped: string[];
  /** Each with its message. */
  failed: string[];
}

/** Runs a built service's own tests, or those whose file or name is given in `filters`. */
export async function runSuite(
  project: Project,
  env: object = {},
  filters: string[] = [],
): Promise<SuiteRun> {
  const vitest = path.join(REPO, 'node_modules/vitest/vitest.mjs');
  const outputFile = project.path('results.json');
  const { all } = await execa(
    process.execPath,
    [vitest, 'run', '--maxWorkers=1', '--reporter=json', `--outputFile=${outputFile}`, ...filters],
    {
      cwd: project.service(),
      extendEnv: false,
      env: { PATH: process.env.PATH, ...env },
      reject: false,
      all: true,
    },
  );
  if (!fs.existsSync(outputFile)) throw new Error(all);
  const files: any[] = JSON.parse(project.read('results.json')).testResults;
  const tests = files.flatMap((file) => file.assertionResults);
  const named = (status: string) => tests.filter((test) => test.status === status);
  return {
    passed: named('passed').map((test) => test.fullName),
    skipped: named('skipped').map((test) => test.fullName),
    failed: [
      ...files.filter((file) => file.message).map((file) => `${file.name}: ${file.message}`),
      ...named('failed').map((test) => `${test.fullName}: ${test.failureMessages[0]}`),
    ],
  };
}

/** Every kind of rule and field that makes valid requests hard to come by, in few operations. */
export const CLINIC = {
  standards: [
    { id: 'auth', config: { type: 'apikey', header: 'X-Clinic-Key' } },
    'validation',
    { id: 'request_id', config: { header: 'X-Trace' } },
    { id: 'response_format', applies_to: { exclude: ['get_visit'] } },
    { id: 'rate_limit', config: { rules: [{ limit: 3, window_s: 3600, by: 'user' }] } },
    'cache',
    'idempotency',
    'secrets',
  ],
  effects: {
    environment_types: [
      {
        id: 'Settings',
        fields: [
          { name: 'pager_key', type: 'String', secret: true },
          { name: 'beds', type: 'Int' },
          { name: 'lab_key', type: 'String', default: 'file://no-such-file' },
          // No provider is listed, so this could only stop the start, never reach a cloud.
          { name: 'scan_key', type: 'String', default: 'aws-sm://scan' },
        ],
      },
    ],
  },
  api: `
version: "1.0"
resources:
  Ward:
    roles: [head, doctor, nurse]
    fields:
      code: { type: string, pattern: '^[A-Z]{2}-\\d{3}$', unique: true }
      door_code: { type: string, writeOnly: true, pattern: '^(?=.*[A-Z])(?=.*\\d).{8,}$' }
      next_visit: { references: Visit, optional: true }
    access: { create: ["scope:wards:open"] }
  Visit:
    parent: Ward
    batch: true
    fields:
      bed: { enum: [left, right, window], unique: true, filter: true }
      at: { type: string, format: date-time, sort: true }
      billed_to: { references: Ward }
      dose:
        properties:
          mg: { type: number, exclusiveMinimum: 0, maximum: 1, multipleOf: 0.05 }
          route: { type: string, default: oral }
        required: [mg]
    access: { create: [doctor], update: [nurse], delete: creator }
operations:
  page_doctor:
    route: POST /wards/{ward_id}/page
    within: Ward
    access: [nurse]
    query: { urgency: { type: integer, minimum: 1, maximum: 3 } }
    body: { text: { type: string, minLength: 1 } }
`,
};
