// `stdgen verify` loads this in a plain process, so nothing here may import vitest.
import type { Identity } from '../credentials/credentials.js';
import type { Row } from '../factory.js';
import type { Harness } from '../harness.js';
import type { Input } from '../http/request.js';
import type { Action, Subject } from '../subject.js';
import { accountCall } from './account-calls.js';
import { customCall } from './custom-calls.js';

export interface ValidCall {
  operation: string;
  input: Input;
  by: Identity;
  /** The innermost row that its path names. */
  row?: Row;
  /** For a list, a row that it must hold. */
  listed?: Row;
}

export interface CallOptions {
  /** Creates the rows. By default a new user with every scope. */
  by?: Identity;
  /** Whom a member operation acts on, and their role before and after. By default the lowest. */
  member?: { user: Identity; from?: string; to?: string };
}

/** A call that should succeed. Creates its caller and every row that it needs. */
export async function validCall(
  harness: Harness,
  operation: string,
  { by, member }: CallOptions = {},
): Promise<ValidCall> {
  const { factory, service } = harness;
  if (service.subject.accounts?.routes.includes(operation)) return accountCall(harness, operation);
  const { resource, action } = actionOf(service.subject, operation) ?? {};
  if (!resource || !action) return customCall(harness, operation, by);
  if (action !== 'create' && action !== 'batch') {
    return rowCall(harness, action, await factory.create(resource, {}, { by }), member);
  }
  const { body, params, parent, by: creator } = await factory.draft(resource, {}, { by });
  const input = { params, body: action === 'batch' ? { items: [body] } : body };
  return { operation, input, by: creator, row: parent };
}

/** Undefined for a custom operation, and for one of the accounts. */
export function actionOf(
  { resources }: Subject,
  operation: string,
): { resource: string; action: Action } | undefined {
  for (const [resource, { operations }] of Object.entries(resources)) {
    const [action] = Object.entries(operations).find(([, id]) => id === operation) ?? [];
    if (action) return { resource, action: action as Action };
  }
  return undefined;
}

/** A call by the row's creator, who is given the role that it needs. */
async function rowCall(
  { factory }: Harness,
  action: Action,
  row: Row,
  member?: CallOptions['member'],
): Promise<ValidCall> {
  const { operations, members } = factory.facts(row.resource);
  const operation = operations[action] ?? action;
  const { owner: by, parent } = row;
  const lowest = members?.roles.at(-1) ?? '';
  const { user, from = lowest, to: role = lowest } = member ?? {};
  const params: Record<string, string> = { ...row.params };
  let body: unknown;
  if (action === 'replace' || action === 'update') {
    ({ body } = await factory.draft(row.resource, {}, { parent, by }));
  } else if (action === 'addMember') {
    body = { user_id: (user ?? (await factory.user())).id, role };
  } else if (action === 'updateMember' || action === 'removeMember') {
    const holder = user ?? (await factory.user());
    await factory.grant(holder, row, from);
    params.user_id = holder.id;
    if (action === 'updateMember') body = { role };
  }
  await factory.authorize(by, operation, row);
  const call = { operation, input: { params, body }, by };
  return action === 'list' ? { ...call, row: parent, listed: row } : { ...call, row };
}
