// The report says what is in a service now, even one whose specs have moved on or cannot be read.
// `check` has compared it with the specs, but it may be old or edited, so no shape is assumed.
import { posix } from 'node:path';
import { parse } from 'yaml';
import { routeOf } from '../diff/change.js';
import { entryOf } from '../json.js';
import type { Operation } from '../model/operation.js';
import { AUTH_ID } from '../model/standards/auth.js';
import { isOwnPath, ownPathsOf } from '../model/standards/own-paths.js';
import { isPathEntry } from '../model/standards/selection.js';
import { attempt } from './failure.js';
import type { OpenRoutes, Reported, WaiverStatus } from './types.js';

const DAY_MS = 86_400_000;

interface Context {
  /** The path to the npm project, where the report's paths start. */
  folder: string;
  date: string;
  /** To find the route of each public operation. */
  operations: readonly Operation[];
}

export function reportedIn(text: string, { folder, date, operations }: Context): Reported {
  const report = attempt((): unknown => parse(text, { logLevel: 'error' }));
  const applied = listAt(report, 'standards_applied');
  const auth = applied.find((entry) => textAt(entry, 'name') === AUTH_ID);
  const fileOf = (entry: unknown): string => posix.join(folder, textAt(entry, 'file'));
  const status = entryOf(entryOf(report, 'naturality'), 'status');
  const ahead = textAt(report, 'before_standards');
  return {
    standards: applied.map((entry) => textAt(entry, 'name')),
    locked: textsAt(report, 'locked'),
    waivers: listAt(report, 'waivers').map((entry) => waiverOf(entry, date)),
    open_routes: applied.length > 0 ? openRoutes(auth, operations) : null,
    skipped: listAt(report, 'skipped').map((entry) => ({
      file: fileOf(entry),
      line: Number(entryOf(entry, 'line')),
      reason: textAt(entry, 'reason'),
    })),
    adopted: listAt(report, 'adopted').map((entry) => ({
      file: fileOf(entry),
      reason: textAt(entry, 'reason'),
    })),
    ...(ahead && { before_standards: posix.join(folder, ahead) }),
    verification: status === 'passed' || status === 'failed' ? status : 'not_run',
  };
}

function waiverOf(entry: unknown, date: string): WaiverStatus {
  const until = textAt(entry, 'until');
  return {
    standard: textAt(entry, 'standard'),
    waives: textsAt(entry, 'waives'),
    reason: textAt(entry, 'reason'),
    until,
    days_left: Math.round((Date.parse(until) - Date.parse(date)) / DAY_MS) || 0,
  };
}

/** `/health` and the docs are open in every service, so they would only hide the rest. */
function openRoutes(auth: unknown, operations: readonly Operation[]): OpenRoutes {
  const routes = new Map(operations.map((operation) => [operation.id, routeOf(operation)]));
  const excludes = textsAt(auth, 'excludes');
  const isSelective = entryOf(auth, 'includes') !== undefined;
  return {
    auth: auth !== undefined,
    operations: excludes
      .filter((entry) => !isPathEntry(entry))
      .map((id) => ({ id, route: routes.get(id) ?? null })),
    paths: excludes.filter((entry) => isPathEntry(entry) && !isOwnPath(entry, ownPathsOf([]))),
    ...(isSelective && { outside: textsAt(auth, 'includes').filter(isPathEntry) }),
  };
}

function listAt(container: unknown, key: string): unknown[] {
  const value = entryOf(container, key);
  return Array.isArray(value) ? value : [];
}

function textsAt(container: unknown, key: string): string[] {
  return listAt(container, key).filter((item) => typeof item === 'string');
}

function textAt(container: unknown, key: string): string {
  const value = entryOf(container, key);
  return typeof value === 'string' ? value : '';
}
