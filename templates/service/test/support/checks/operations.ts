import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import type { Harness } from '../harness.js';
import { requestFor } from '../http/request.js';
import { CannotArrange } from '../skip.js';
import { validCall } from './calls.js';
import { expectDescribed, expectError } from './expect.js';

/** Each check takes a call that would succeed, and changes the one thing that it is about. */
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

  async unauthenticated(operation: string): Promise<void> {
    const { service } = this.harness;
    const { input, by } = await validCall(this.harness, operation);
    await expectError(this.harness, { operation, input }, 401, 'auth/missing_token');
    const forged = await service.send(service.signed(requestFor(operation, input), by, true));
    expect(forged.status, `${operation} with forged credentials`).toBe(401);
  }

  async forbidden(operation: string): Promise<void> {
    const { input } = await validCall(this.harness, operation);
    const by = await this.harness.factory.user();
    await expectError(this.harness, { operation, input, by }, 403, 'auth/forbidden');
  }

  async notFound(operation: string): Promise<void> {
    const { input, by, row } = await validCall(this.harness, operation);
    const { idParam } = this.harness.factory.facts(row?.resource ?? '');
    const params = { ...input.params, [idParam]: randomUUID() };
    const call = { operation, input: { ...input, params }, by };
    await expectError(this.harness, call, 404, 'resource/not_found');
  }

  async invalid(operation: string): Promise<void> {
    const { input, by } = await validCall(this.harness, operation);
    const spoiled = this.harness.factory.inputs.spoiled(operation, input);
    if (!spoiled) throw new CannotArrange(`No input was found that ${operation} refuses.`);
    const call = { operation, input: spoiled.input, by };
    const named = await expectError(this.harness, call, 422, 'validation/failed');
    const unnamed = spoiled.fields.filter((field) => !named.some((each) => each.startsWith(field)));
    expect(unnamed, 'bad fields that the answer does not name').toEqual([]);
  }
}
