import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { CannotArrange } from '../skip.js';
import { validCall, type ValidCall } from './calls.js';
import { Checks, expectDescribed } from './expect.js';

/** Checks that apply to every operation. */
export class OperationChecks extends Checks {
  /** Your code may reject the generated input, but only with an error that the spec lists. */
  async responds(operation: string): Promise<void> {
    this.factory.inputs.assertAllowed(operation);
    const { input, by } = await validCall(this, operation);
    const response = await this.service.call(operation, input, by);
    expect(response.status, response.text).not.toBe(500);
    expect(response.error?.code, response.text).not.toBe('auth/missing_token');
    expectDescribed(operation, response);
    if (response.status >= 400 && !this.service.subject.overrides.arrange?.[operation]) {
      throw new CannotArrange(
        `${operation} never succeeded: it returned ${response.status} ${response.error?.code}. Implement it, or give it what it needs with \`arrange\` in test/custom/overrides.ts.`,
      );
    }
    expect(response.status, response.text).toBeLessThan(400);
  }

  /** Starts from a valid call, and for each status makes the one change that should cause it. */
  async rejects(operation: string, statuses: (401 | 403 | 404 | 422)[]): Promise<void> {
    expect(statuses).not.toEqual([]);
    const call = await validCall(this, operation);
    if (statuses.includes(401)) await this.#withoutCaller(call);
    if (statuses.includes(403)) await this.#withoutAccess(call);
    if (statuses.includes(404)) await this.#withoutRow(call);
    if (statuses.includes(422)) await this.#withBadFields(call);
  }

  async #withoutCaller({ operation, input, by }: ValidCall): Promise<void> {
    await this.expectError({ operation, input }, 401, 'auth/missing_token');
    const forged = this.service.signed(this.service.requestFor(operation, input), by, true);
    expect((await this.service.send(forged)).status, `${operation}, forged`).toBe(401);
  }

  async #withoutAccess(call: ValidCall): Promise<void> {
    const by = await this.factory.user();
    await this.expectError({ ...call, by }, 403, 'auth/forbidden');
  }

  async #withoutRow(call: ValidCall): Promise<void> {
    const { idParam, key } = this.factory.facts(call.row?.resource ?? '');
    const unknown = (key?.params ?? [idParam]).map((name) => [name, randomUUID()] as const);
    const input = {
      ...call.input,
      params: { ...call.input.params, ...Object.fromEntries(unknown) },
    };
    await this.expectError({ ...call, input }, 404, 'resource/not_found');
  }

  async #withBadFields(call: ValidCall): Promise<void> {
    const invalid = this.factory.inputs.invalid(call.operation, call.input);
    if (!invalid) throw new CannotArrange(`No input was found that ${call.operation} rejects.`);
    const { input, fields } = invalid;
    const named = await this.expectError({ ...call, input }, 422, 'validation/failed');
    if (!named) return;
    const unnamed = fields.filter((field) => !named.some((each) => each.startsWith(field)));
    expect(unnamed, 'bad fields that the response does not name').toEqual([]);
  }
}
