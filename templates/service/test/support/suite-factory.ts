import { isDeepStrictEqual } from 'node:util';
import { validCall, type ValidCall } from './checks/calls.js';
import { Factory, type ResourceTypes, type Row } from './factory.js';
import { contractViolation } from './http/contract.js';
import type { Input } from './http/request.js';
import type { Fields, TestResponse } from './http/response.js';
import { inputOf } from './inputs.js';
import { CannotArrange } from './skip.js';
import { readable } from './values/readable.js';

/** A field with few values, such as a boolean, may draw its old one again. */
const ATTEMPTS = 8;

/** The factory that a test gets, with the further steps that the generated tests take. */
export class SuiteFactory<Types extends ResourceTypes = ResourceTypes> extends Factory<Types> {
  /** Skips the test if one of them is closed, or listed under `skip` in the overrides. */
  needs(...operations: string[]): void {
    for (const operation of operations) this.inputs.assertAllowed(operation);
  }

  /** Skips the test if a custom operation properly rejected input that no `arrange` gave it. */
  skipIfRejected(operation: string, response: TestResponse<unknown>): void {
    const { status, error } = response;
    if (status < 400 || status === 500 || error?.code === 'auth/missing_token') return;
    if (Object.hasOwn(this.service.subject.overrides.arrange ?? {}, operation)) return;
    if (contractViolation(operation, response)) return;
    const fix =
      error?.code === 'service/not_implemented'
        ? 'Implement it in src/custom/operations/.'
        : 'Set up what it needs under `arrange` in test/custom/overrides.ts.';
    throw new CannotArrange(`${operation} returned ${status} ${error?.code}. ${fix}`);
  }

  /** The input and the caller of a call that should succeed, with its rows already created. */
  validCall(operation: string): Promise<ValidCall> {
    return validCall({ service: this.service, factory: this }, operation);
  }

  /** `input` made invalid, and the fields that the rejection must name. */
  invalid(operation: string, input: Input): { input: Input; fields: string[] } {
    const invalid = this.inputs.invalid(operation, input);
    if (!invalid) throw new CannotArrange(`No input was found that ${operation} rejects.`);
    return invalid;
  }

  /** A valid body for a new account. */
  registration(): Fields {
    return this.inputs.row('User');
  }

  /** Another body for a row. `change` has one field of it that a response would show as new. */
  async redraft(row: Row): Promise<{ body: Fields; change?: Fields }> {
    const isNew = ([field, value]: [string, unknown]): boolean =>
      Object.hasOwn(row.data, field) && !isDeepStrictEqual(value, row.sent[field]);
    for (let attempt = 1; ; attempt++) {
      const { body } = await this.draft(row.resource, {}, { parent: row.parent, by: row.owner });
      const changed = Object.entries(body).find(isNew);
      if (changed) return { body, change: Object.fromEntries([changed]) };
      if (attempt === ATTEMPTS) return { body };
    }
  }

  /** A new row beside this one's parent, by the same user unless it is an account. */
  async otherParent({ resource, parent }: Row): Promise<Row> {
    if (!parent) throw new Error(`A ${resource} has no parent`);
    if (this.#isAccount(parent.resource)) return this.account(await this.user());
    return this.create(parent.resource, {}, { parent: parent.parent, by: parent.owner });
  }

  /** A new row, whose reference `field` names the new row `target`. */
  async createReferring(name: keyof Types & string, field: string): Promise<Row & { target: Row }> {
    const { parent: parentName, references = {} } = this.facts(name);
    const reference = Object.hasOwn(references, field) ? references[field] : undefined;
    if (!reference) throw new Error(`${field} is not a reference that a request can set`);
    const by = await this.user(this.service.subject.scopes);
    const parent = parentName ? await this.create(parentName, {}, { by }) : undefined;
    const target = await this.target(reference.target, { parent, by });
    const ids = [target.id];
    while (ids.length < (reference.list?.minItems ?? 1)) {
      const options = { parent, by: this.#isAccount(reference.target) ? undefined : by };
      ids.push((await this.target(reference.target, options)).id);
    }
    const values: object = { [field]: reference.list ? ids : target.id };
    return { ...(await this.create(name, values, { parent, by })), target };
  }

  /** What a response must show of a body for this resource, or for `User`: no write-only value. */
  readable(name: string, body: Fields): Fields {
    const { accounts } = this.service.subject;
    const schema = this.#isAccount(name) ? accounts?.input : inputOf(this.facts(name));
    return readable(body, [schema]) as Fields;
  }

  #isAccount(name: string): boolean {
    return !Object.hasOwn(this.service.subject.resources, name);
  }
}
