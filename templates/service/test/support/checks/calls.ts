import type { Identity } from '../credentials/credentials.js';
import type { Row } from '../factory.js';
import type { Harness } from '../harness.js';
import type { Fields } from '../http/response.js';
import type { Call } from './expect.js';

export interface ValidCall extends Call {
  by: Identity;
  /** The innermost row that its path names. */
  row?: Row;
}

/** A call that should succeed. Creates its caller and every row that it needs. */
export async function validCall(harness: Harness, operation: string): Promise<ValidCall> {
  const { factory, service } = harness;
  for (const [name, { operations }] of Object.entries(service.subject.resources)) {
    const [action] = Object.entries(operations).find(([, id]) => id === operation) ?? [];
    if (action === 'create' || action === 'batch') {
      const { body, params, parent, by } = await factory.draft(name);
      const input = { params, body: action === 'batch' ? { items: [body] } : body };
      return { operation, input, by, row: parent };
    }
    if (action) return rowCall(harness, action, await factory.create(name));
  }

  const within = service.subject.within?.[operation];
  const row = typeof within === 'string' ? await factory.create(within) : undefined;
  const by = row?.owner ?? (await factory.user(service.subject.scopes));
  await factory.authorize(by, operation, row);
  const { inputs } = factory;
  const input = { ...inputs.parameters(operation, row?.params), body: inputs.body(operation) };
  return { operation, input, by, row };
}

/** A call by the row's creator, who is given the role that it needs. */
export async function rowCall({ factory }: Harness, action: string, row: Row): Promise<ValidCall> {
  const { operations, members } = factory.facts(row.resource);
  const operation = operations[action as keyof typeof operations] ?? action;
  const { owner: by, parent } = row;
  const role = members?.roles.at(-1) ?? '';
  const params: Record<string, string> = { ...row.params };
  let body: unknown;
  if (action === 'replace' || action === 'update') {
    ({ body } = await factory.draft(row.resource, {}, { parent, by }));
  } else if (action === 'addMember') {
    body = { user_id: (await factory.user()).id, role };
  } else if (action === 'updateMember' || action === 'removeMember') {
    const member = await factory.user();
    await factory.grant(member, row, role);
    params.user_id = member.id;
    if (action === 'updateMember') body = { role };
  }
  await factory.authorize(by, operation, row);
  return { operation, input: { params, body }, by, row: action === 'list' ? parent : row };
}

export function withQuery(call: ValidCall, query: Fields): ValidCall {
  return { ...call, input: { ...call.input, query } };
}

export function withHeaders(call: ValidCall, headers: Fields): ValidCall {
  return { ...call, input: { ...call.input, headers } };
}
