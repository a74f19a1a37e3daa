import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import type { Harness } from '../harness.js';
import { requestFor } from '../http/request.js';
import { CannotArrange } from '../skip.js';
import { validCall, type ValidCall } from './calls.js';
import { expectDescribed, expectError } from './expect.js';

/** What holds for every operation. */
export class OperationChecks {
  constructor(protected readonly harness: Harness) {}

  /** Your code may refuse made-up input, but only with an error that the spec lists. */
  async answers(operation: string): Promise<void> {
    this.harness.factory.inputs.assertAllowed(operation);
    const { input, by } = await validCall(this.harness, operation);
    const answer = await this.harness.service.call(operation, input, by);
    expect(answer.status, answer.text).not.toBe(500);
    expect(answer.error?.code, answer.text).not.toBe('auth/missing_token');
    expectDescribed(operation, answer);
  }

  /** Takes a call that would succeed, and for each status changes the one thing that earns it. */
  async refuses(operation: string, statuses: (401 | 403 | 404 | 422)[]): Promise<void> {
    const call = await validCall(this.harness, operation);
    if (statuses.includes(401)) await this.#withoutCaller(call);
    if (statuses.includes(403)) await this.#byStranger(call);
    if (statuses.includes(404)) await this.#withoutRow(call);
    if (statuses.includes(422)) await this.#withBadFields(call);
  }

  async #withoutCaller({ operation, input, by }: ValidCall): Promise<void> {
    const { service } = this.harness;
    await expectError(this.harness, { operation, input }, 401, 'auth/missing_token');
    const forged = await service.send(service.signed(requestFor(operation, input), by, true));
    expect(forged.status, `${operation} with forged credentials`).toBe(401);
  }

  async #byStranger(call: ValidCall): Promise<void> {
    const by = await this.harness.factory.user();
    await expectError(this.harness, { ...call, by }, 403, 'auth/forbidden');
  }

  async #withoutRow(call: ValidCall): Promise<void> {
    const { idParam } = this.harness.factory.facts(call.row?.resource ?? '');
    const input = { ...call.input, params: { ...call.input.params, [idParam]: randomUUID() } };
    await expectError(this.harness, { ...call, input }, 404, 'resource/not_found');
  }

  async #withBadFields(call: ValidCall): Promise<void> {
    const spoiled = this.harness.factory.inputs.spoiled(call.operation, call.input);
    if (!spoiled) throw new CannotArrange(`No input was found that ${call.operation} refuses.`);
    const { input, fields } = spoiled;
    const named = await expectError(this.harness, { ...call, input }, 422, 'validation/failed');
    const unnamed = fields.filter((field) => !named.some((each) => each.startsWith(field)));
    expect(unnamed, 'bad fields that the answer does not name').toEqual([]);
  }
}
