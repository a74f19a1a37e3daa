import { expect } from 'vitest';
import type { Identity } from '../credentials/credentials.js';
import type { Factory } from '../factory.js';
import type { Harness } from '../harness.js';
import { contractViolation, schemas } from '../http/contract.js';
import type { Input } from '../http/request.js';
import { CODE_HEADER, isObject, type Fields, type TestResponse } from '../http/response.js';
import type { TestService } from '../service.js';
import type { Schema } from '../values/schemas.js';

export interface Call {
  operation: string;
  input: Input;
  by?: Identity;
}

/** The base of every group of checks: calls whose responses must match openapi.json. */
export class Checks implements Harness {
  readonly service: TestService;
  readonly factory: Factory;

  constructor({ service, factory }: Harness) {
    this.service = service;
    this.factory = factory;
  }

  async expectOk<Data = Fields>({ operation, input, by }: Call): Promise<TestResponse<Data>> {
    this.factory.inputs.assertAllowed(operation);
    const response = await this.service.call<Data>(operation, input, by);
    this.factory.dataOf(operation, response);
    expectDescribed(operation, response);
    return response;
  }

  /** Returns the fields that the error names, unless it has a custom format. */
  async expectError(call: Call, status: number, code: string): Promise<string[] | undefined> {
    const response = await this.service.call(call.operation, call.input, call.by);
    const expected = [this.service.subject.statuses?.[code] ?? status, code];
    expect([response.status, response.error?.code], call.operation).toEqual(expected);
    expectDescribed(call.operation, response);
    if (response.headers[CODE_HEADER]) return undefined;
    return response.error?.details.map(({ field = '' }) => field) ?? [];
  }
}

export function expectDescribed(operation: string, response: TestResponse<unknown>): void {
  const message = `openapi.json, for ${operation}: ${response.text}`;
  expect(contractViolation(operation, response), message).toBe(undefined);
}

/** `row` has an id and every value in `sent`, except those that `schema` marks as write-only. */
export function expectKept(row: unknown, sent: unknown, schema?: Schema): void {
  expect(row).toMatchObject({ id: expect.any(String), ...(readable(sent, [schema]) as Fields) });
}

type Part = Schema | boolean | undefined;

/** `value` without the properties, at any depth, that one of `parts` marks as write-only. */
function readable(value: unknown, parts: Part[]): unknown {
  const branches = parts.flatMap(branchesOf);
  if (Array.isArray(value)) {
    const items = branches.flatMap(({ items, prefixItems = [] }) => [items, ...prefixItems]);
    return value.map((item) => readable(item, items));
  }
  if (!isObject(value)) return value;
  const entries = Object.entries(value).flatMap(([name, member]) => {
    const own = branches.flatMap(({ properties = {}, patternProperties = {}, ...rest }) =>
      Object.hasOwn(properties, name)
        ? properties[name]
        : [rest.additionalProperties, ...Object.values(patternProperties)],
    );
    const isWriteOnly = own.some((part) => schemas.flat(part ?? true).writeOnly);
    return isWriteOnly ? [] : [[name, readable(member, own)]];
  });
  return Object.fromEntries(entries);
}

function branchesOf(part: Part): Schema[] {
  if (part === undefined) return [];
  const schema = schemas.flat(part);
  const { anyOf = [], oneOf = [], then, else: otherwise } = schema;
  return [schema, ...[...anyOf, ...oneOf, then, otherwise].flatMap(branchesOf)];
}
