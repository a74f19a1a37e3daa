import type { IncomingMessage } from 'node:http';
import type { Express } from 'express';
import type { CoreEnv } from '../../src/engine/resources/core-env.js';
import type { Credentials, Identity } from './credentials/credentials.js';
import type { ResourceTypes, Row } from './factory.js';
import type { Harness } from './harness.js';
import type { Input, Request } from './http/request.js';
import type { Fields } from './http/response.js';

export type Action =
  | 'create'
  | 'list'
  | 'get'
  | 'replace'
  | 'update'
  | 'delete'
  | 'batch'
  | 'restore'
  | 'history'
  | 'listMembers'
  | 'addMember'
  | 'updateMember'
  | 'removeMember';

export interface ResourceFacts {
  /** The column of its children, and the path parameter of one row. */
  idParam: string;
  /** The field that names a row in paths instead, and the parameters that stand for it. */
  key?: { field: string; params: string[]; readOnly?: boolean };
  /** A resource, or `User` for an account. */
  parent?: string;
  /** For what no request may do. Absent for the accounts. */
  table?: string;
  /** The claim that names the tenant, if rows belong to one. */
  tenantClaim?: string;
  /** What its file in src/custom/hooks/ exports. */
  hooks?: object;
  /** The schema of a new row, if no operation creates one. */
  input?: object;
  /** The id of the operation for each action that has a route. */
  operations: Partial<Record<Action, string>>;
  members?: { table: string; roles: string[] };
  /** The fields that are unique, or part of a unique key. */
  unique?: string[];
  /** By field: a resource, or `User` for an account. */
  references?: Record<string, { target: string; optional?: boolean; list?: { minItems: number } }>;
}

interface AccountFacts<Env> {
  unique: string[];
  /** The ids of the operations under /auth. */
  routes: string[];
  /** The schema of a new account. */
  input: object;
  /** What src/custom/hooks/user.ts exports. */
  hooks?: object;
  of(env: Env): {
    create(values: never): Promise<{ id: string }>;
    issueTokens(id: string): Promise<{ refresh_token: string }>;
    checkPassword(id: string, password: string): Promise<boolean>;
    createResetToken(id: string): Promise<{ token: string }>;
  };
}

/** The parts of a call that replace generated ones. The fields of an object body are merged. */
export interface Arranged extends Omit<Input, 'cookies'> {
  by?: Identity;
}

type Arranging = Promise<Arranged | undefined> | Promise<void>;

/** `by` is the caller, and has created `row`, which the operation is `within`. */
export type Arrange<
  Env extends CoreEnv,
  Types extends ResourceTypes,
  Within extends keyof Types | undefined = undefined,
> = (
  given: Harness<Env, Types> & {
    by: Identity;
    row: Within extends keyof Types ? Row<Fields & Types[Within]['row']> : undefined;
  },
) => Arranging;

export interface Overrides<
  Inputs = Record<string, object>,
  Operation extends string = string,
  Arrangers = Record<string, (given: never) => Arranging>,
> {
  /** Overrides for generated values, by resource or operation. `n` differs with each call. */
  factories?: { [Name in keyof Inputs]?: (n: number) => Partial<Inputs[Name]> };
  /** By custom operation, a function that creates what it needs to succeed. */
  arrange?: Partial<Arrangers>;
  /** By operation, a last change to each request, such as signing its body. */
  requests?: Partial<Record<Operation, (request: Request) => Request>>;
  /** Settings for the service under test. */
  variables?: Record<string, string>;
  /** Sent with every request, on top of those that the standards' own `test` names. */
  headers?: Record<string, string>;
  /** Operations that the generated tests and `stdgen verify` must not run. */
  skip?: Operation[];
  /** Fields that your code fills at random, which `stdgen verify` cannot compare. */
  randomFields?: string[];
}

/** The service under test, and what the tests must know of it beyond openapi.json. */
export interface Subject<Env extends CoreEnv = CoreEnv> {
  createEnv(variables: Record<string, string>): Promise<Env>;
  createApp(env: Env): Express;
  /** Absent when auth is off. */
  credentials?: Credentials;
  /** Placeholders for the settings that have no default. */
  variables: Record<string, string>;
  /** What gets a request past the organisation's standards. */
  headers?: Record<string, string>;
  claims?: Record<string, unknown>;
  /** For a plain service: the values that those standards would put on `Env`. */
  values?: [{ set(req: IncomingMessage, value: never): void }, unknown][];
  /** Every scope that an access rule names. */
  scopes: string[];
  /** The operations that are closed to everyone. */
  closed?: string[];
  accounts?: AccountFacts<Env>;
  resources: Record<string, ResourceFacts>;
  /** By custom operation, the resource whose row it loads. */
  within?: Record<string, string>;
  /** By operation, a role that may call it. Absent if a row's creator always has one. */
  roleFor?: Record<string, string>;
  overrides: Overrides;
}
