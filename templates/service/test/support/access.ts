// Tries one cell of an access table. `stdgen verify` loads this too, so it must not import vitest.
import type { CallerKind } from './callers.js';
import type { Row } from './factory.js';
import type { Harness } from './harness.js';
import { describeExchange } from './http/exchange.js';
import type { Input, Request } from './http/request.js';
import type { Fields, TestResponse } from './http/response.js';
import { CannotArrange, Rejected } from './skip.js';
import { Stage } from './stage.js';
import { hasUserMiddleware, runsUserCode } from './user-code.js';

/** `filtered` is a list that responds, but without the row. A number is a rejection's status. */
export type Outcome = 'allowed' | 'filtered' | 401 | 403 | 404;

export interface Cell {
  operation: string;
  resource?: string;
  caller: CallerKind;
  /** The member's role before and after a member operation. */
  member?: { from?: string; to?: string };
  /** What the specs say. */
  expected: Outcome;
}

export interface Trial {
  /** `unproven`: the specs let the caller in, and then your own code may have turned them away. */
  outcome: Outcome | 'unproven';
  /** Without the caller's credentials. */
  request: Request;
  response: TestResponse;
}

/** By code, since effects.yaml can give one of these statuses to another error. */
const DENIALS = new Map<string | undefined, Outcome>([
  ['auth/missing_token', 401],
  ['auth/forbidden', 403],
  ['resource/not_found', 404],
]);

/** Earlier cells leave their rows behind, so the new one may be on no other first page. */
const NEWEST_FIRST = { sort: '-created_at' };

/**
 * Cells may share a database. Throws `CannotArrange` if this one cannot be set up, and a plain
 * error for a response that is neither a denial nor from beyond the access check.
 */
export async function tryCell(harness: Harness, cell: Cell): Promise<Trial> {
  const { service, factory } = harness;
  const { operation, expected } = cell;
  const isSkipped = service.subject.overrides.skip?.includes(operation);
  if (isSkipped ? expected !== 401 : typeof expected === 'string')
    factory.inputs.assertAllowed(operation);
  const stage = Stage.of(harness);
  const { input, by, listed, own } = await stage.sceneFor(cell).catch((error: unknown) => {
    throw error instanceof Rejected ? new CannotArrange(error.message) : error;
  });
  const send = async (sent: Input): Promise<Omit<Trial, 'outcome'>> => {
    const request = service.requestFor(operation, listed ? { ...sent, query: NEWEST_FIRST } : sent);
    return { request, response: await service.send(request, by) };
  };

  if (listed && own?.parent && expected !== 'allowed') {
    // The list under the caller's own parent must not be a way to the row either.
    const trial = await send({ params: own.params });
    if (holds(trial.response, listed)) return { ...trial, outcome: 'allowed' };
  }
  const trial = await send(input);
  if (!DENIALS.has(trial.response.error?.code)) stage.discardAfter(cell);
  return { ...trial, outcome: outcomeOf(harness, cell, trial, listed) };
}

function outcomeOf(
  { service, factory }: Harness,
  { operation, resource, expected }: Cell,
  { request, response }: Omit<Trial, 'outcome'>,
  listed: Row | undefined,
): Trial['outcome'] {
  const { status, error } = response;
  const hasUserCode = runsUserCode(service.subject, operation);
  const isExcused = hasUserCode && typeof expected === 'string';
  if (status < 400) {
    if (!listed || holds(response, listed)) return 'allowed';
    return isExcused && expected === 'allowed' ? 'unproven' : 'filtered';
  }
  const isOtherwiseDenied =
    (expected === 403 || expected === 404) && DENIALS.get(error?.code) !== expected;
  if (hasUserMiddleware && status < 500 && isOtherwiseDenied) return 'unproven';
  if (DENIALS.get(error?.code) === status) return isExcused ? 'unproven' : (status as Outcome);
  if (status === 413) throw new CannotArrange(`A generated body is too large for ${operation}.`);
  // These could as well have come before the access check, or do not show the row.
  const isUnclear = status === 500 || error?.code === 'auth/invalid_token' || listed !== undefined;
  if (isExcused && isUnclear) return 'unproven';

  const hasReferences = resource !== undefined && factory.facts(resource).references !== undefined;
  const isPastCheck =
    hasUserCode ||
    error?.code === 'resource/conflict' ||
    (error?.code === 'validation/failed' && hasReferences);
  if (isPastCheck && !isUnclear) return 'allowed';
  throw new Error(`${operation} failed unexpectedly.\n${describeExchange(request, response)}`);
}

function holds({ status, data }: TestResponse, row: Row): boolean {
  return status === 200 && (data.items as Fields[]).some(({ id }) => id === row.id);
}
