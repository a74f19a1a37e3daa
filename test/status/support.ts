import fs from 'node:fs';
import { applyToApp, build, type ServiceStatus, type StatusResult } from '../../src/index.js';
import { Project } from '../support/project.js';

export const CONTRACT = 'contract/transformations.yaml';
export const API = `resources:
  Note:
    fields:
      title: { type: string }
operations:
  ping: { route: GET /ping, access: public }
`;
export const APP = `const express = require('express');
const app = express();
app.get('/orders', (req, res) => res.json([]));
app.get('/legacy', (req, res) => {
  // stdgen-ignore: old clients
  res.json({});
});
`;

export const FLEET = {
  [CONTRACT]: `transformations:
  - { id: auth, locked: true }
  - id: logging
`,
  'apps/shop/package.json': '{ "name": "shop" }\n',
  'apps/shop/app.js': APP,
  'apps/shop/specs/transformations.yaml': 'extends: ../../../contract\n',
  'notes/specs/api.yaml': API,
  'notes/specs/transformations.yaml': `extends: ../../contract
transformations:
  - id: auth
    applies_to: { exclude: [/webhooks/*] }
    waiver: { reason: Signed by the sender, until: 2999-03-01 }
  - id: validation
`,
};

let built: Promise<Project> | undefined;

/** A copy of a generated service and a hand-written app, both up to date with one contract. */
export async function builtFleet(): Promise<Project> {
  built ??= (async () => {
    const fleet = new Project(FLEET);
    await build({ cwd: fleet.path('notes') });
    await applyToApp({ cwd: fleet.path('apps/shop') });
    return fleet;
  })();
  const copy = new Project();
  fs.cpSync((await built).dir, copy.dir, { recursive: true });
  return copy;
}

/** A result to render, without the cost of building its services. */
export function resultWith(...services: Partial<ServiceStatus>[]): StatusResult {
  const rows = services.map((service): ServiceStatus => ({
    path: 'service',
    ok: true,
    kind: 'generated',
    tool: { version: '1.0.0', up_to_date: true },
    contract: { extends: ['@acme/standards@2.0.0'], up_to_date: true },
    standards: ['request_id', 'auth'],
    locked: ['auth'],
    waivers: [],
    open_routes: { auth: true, operations: [], paths: [] },
    skipped: [],
    adopted: [],
    verified: false,
    verification: 'not_run',
    diagnostics: [],
    ...service,
  }));
  return { ok: rows.every(({ ok }) => ok), date: '2031-01-01', tool: '1.0.0', services: rows };
}

export function waiver(until: string, days_left: number, reason = 'Agreed') {
  return { standard: 'auth', waives: ['excludes /hooks/*'], reason, until, days_left };
}

/** A service with `text` wherever a spec or a folder's name can put some. */
export function serviceSaying(text: string): Partial<ServiceStatus> {
  const location = { file: text, line: 3, column: 1 };
  return {
    path: text,
    ok: false,
    tool: { version: text, up_to_date: false },
    contract: { extends: [text], up_to_date: false },
    standards: [text],
    waivers: [{ ...waiver(text, 5, text), standard: text, waives: [text] }],
    open_routes: { auth: true, operations: [{ id: text, route: text }], paths: [text] },
    skipped: [{ ...location, reason: text }],
    adopted: [{ file: text, reason: text }],
    diagnostics: [
      { code: 'check/edited', severity: 'error', message: text, remedy: text, location },
    ],
  };
}
