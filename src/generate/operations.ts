import { kindOf } from '../model/content.js';
import { identifier } from '../model/names.js';
import { actionOf, isWrite, variesBy, type Operation } from '../model/operation.js';
import { subjectOf } from '../model/permissions.js';
import type { ResourceAction } from '../model/service.js';
import { customOperationsOf } from './groups.js';
import { accessValue, resourceConstant } from './resources.js';
import { render } from './templates.js';
import { Code, literal } from './text.js';

/**
 * For each action, the start of the engine call that builds its operation. No custom operation's
 * function starts with a capital, so those namespaces reserve no name.
 */
const CALLS: Record<ResourceAction, string> = {
  create: 'rows.create(',
  list: 'rows.list(',
  get: 'rows.get(',
  replace: "rows.change('replace', ",
  update: "rows.change('update', ",
  delete: 'rows.remove(',
  batch: 'batch(',
  restore: 'SoftDelete.restore(',
  history: 'Audit.history(',
  listMembers: 'members.list(',
  addMember: 'members.add(',
  updateMember: 'members.update(',
  removeMember: 'members.remove(',
};

/** The domain operations of one group. A group has the operations of at most one resource. */
export function operationsFile(operations: readonly Operation[]): string {
  const resource = operations.map((each) => subjectOf(each).resource).find(Boolean);
  const entries = operations.map((each) => ({ id: each.id, call: callOf(each) }));
  const uses = Object.fromEntries(
    entries.map(({ call }) => [call.split(/[.(]/, 1)[0] ?? '', true]),
  );
  return render('src/domain/operations/group.ts', {
    entries,
    custom: customOperationsOf(operations),
    resource: resource && { name: resource.name, constant: resourceConstant(resource.name) },
    uses: {
      ...uses,
      hooks: operations.some(actionOf),
      streams: operations.some(sendsRaw),
      include: operations.some((each) => variesBy(each, 'include')),
    },
  });
}

function callOf(operation: Operation): string {
  const { id, access, implementation } = operation;
  switch (implementation.kind) {
    case 'resource':
      return `${CALLS[implementation.action]}resource, hooks${variesBy(operation, 'include') ? ', Relations.include' : ''})`;
    case 'account':
      return `accounts.${identifier(implementation.action)}`;
    case 'custom': {
      const within = implementation.within && new Code('resource');
      const { keyParams } = implementation;
      const rules = { access: accessValue(access), within, keyParams, writes: isWrite(operation) };
      const logic = sendsRaw(operation) ? `Streams.managed(${identifier(id)})` : identifier(id);
      return `customOperation(${logic}, ${literal(rules, 0, -Infinity)})`;
    }
  }
}

function sendsRaw({ responses }: Operation): boolean {
  return responses.some(({ content }) => content.some((each) => kindOf(each) !== 'json'));
}
