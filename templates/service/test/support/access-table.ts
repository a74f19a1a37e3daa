import { afterAll, expect } from 'vitest';
import { tryCell, type Cell, type Outcome, type Trial } from './access.js';
import type { CallerKind } from './callers.js';
import { Factory } from './factory.js';
import { contractViolation } from './http/contract.js';
import { describeExchange } from './http/exchange.js';
import { TestService } from './service.js';
import { CannotArrange } from './skip.js';
import type { Subject } from './subject.js';

export interface Columns {
  /** Whose rows the operations act on, if any. */
  resource?: string;
  callers: CallerKind[];
}

/** One row of a table. If a cell proves nothing, the test is skipped once the others have held. */
export type ExpectAccess = (
  operation: string | [operation: string, member: Cell['member']],
  outcomes: Record<string, Outcome>,
) => Promise<void>;

/** The tests of one table share a database: a start for each would take longer than they do. */
export function accessTable(subject: Subject, { resource, callers }: Columns): ExpectAccess {
  const service = new TestService(subject);
  const harness = { service, factory: new Factory(service) };
  afterAll(() => service.reset());

  const attempt = (cell: Cell): Promise<Trial | CannotArrange> =>
    tryCell(harness, cell).catch((error: unknown) => {
      if (error instanceof CannotArrange) return error;
      throw error;
    });
  /** The rows of earlier cells may be in the way, as when a unique field has few values. */
  const attemptTwice = async (cell: Cell): Promise<Trial | CannotArrange> => {
    const first = await attempt(cell);
    if (!(first instanceof CannotArrange)) return first;
    harness.factory.reset();
    await service.reset();
    return attempt(cell);
  };

  return async (label, outcomes) => {
    const [operation, member] = typeof label === 'string' ? [label] : label;
    const wrong: string[] = [];
    const leftOut = new Map<string, string[]>();
    const leaveOut = (name: string, reason: string): void =>
      void leftOut.set(reason, [...(leftOut.get(reason) ?? []), name]);

    for (const [name, expected] of Object.entries(outcomes)) {
      const caller = callers.find((each) => each.name === name);
      if (!caller) throw new Error(`The table has no caller named ${name}`);
      const trial = await attemptTwice({ operation, resource, caller, member, expected });
      if (trial instanceof CannotArrange) {
        leaveOut(name, trial.message);
      } else if (trial.outcome === 'unproven') {
        const { status, error } = trial.response;
        const got = error ? `returned ${status} ${error.code}` : 'hid the row';
        leaveOut(name, `The specs let them in, but your code ${got}.`);
      } else {
        const problem = problemOf(operation, trial, expected);
        const exchange = describeExchange(trial.request, trial.response);
        if (problem) wrong.push(`${name}: ${problem}\n${exchange}`);
      }
    }

    expect(wrong.length, `Wrong for ${operation}:\n\n${wrong.join('\n\n')}\n\nCells`).toBe(0);
    const reasons = [...leftOut].map(([reason, names]) => `${names.join(', ')}: ${reason}`);
    if (reasons.length > 0) throw new CannotArrange(`Not proven for ${reasons.join(' For ')}`);
  };
}

function problemOf(
  operation: string,
  { outcome, response }: Trial,
  expected: Outcome,
): string | undefined {
  if (outcome !== expected) return `expected ${expected}, got ${outcome}`;
  const violation = typeof outcome === 'number' && contractViolation(operation, response);
  return violation ? `the response does not match openapi.json: ${violation}` : undefined;
}
