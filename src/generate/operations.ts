import { identifier } from '../model/names.js';
import { isWrite, type Operation } from '../model/operation.js';
import type { Resource, ResourceAction, Service } from '../model/service.js';
import { customOperationsOf } from './groups.js';
import { accessValue, resourceConstant } from './resources.js';
import { render } from './templates.js';
import { Code, literal } from './text.js';

/** For each action, the start of the engine call that builds its operation. */
const CALLS: Record<ResourceAction, string> = {
  create: 'rows.create(',
  list: 'rows.list(',
  get: 'rows.get(',
  replace: "rows.change('replace', ",
  update: "rows.change('update', ",
  delete: 'rows.remove(',
  batch: 'batch(',
  listMembers: 'members.list(',
  addMember: 'members.add(',
  removeMember: 'members.remove(',
};

/** The domain operations of one group. A group has the operations of at most one resource. */
export function operationsFile(operations: readonly Operation[], service: Service): string {
  const resource = operations.map(resourceOf).find(Boolean);
  const entries = operations.map((each) => ({ id: each.id, call: callOf(each, service) }));
  const uses = (name: string): boolean =>
    entries.some(({ call }) => call.split(/[.(]/, 1)[0] === name);
  return render('src/domain/operations/group.ts', {
    entries,
    custom: customOperationsOf(operations),
    resource: resource && { name: resource.name, constant: resourceConstant(resource.name) },
    uses: { accounts: uses('accounts'), batch: uses('batch'), members: uses('members') },
  });
}

function resourceOf({ implementation }: Operation): Resource | undefined {
  return implementation.kind === 'resource' ? implementation.resource : undefined;
}

function callOf(operation: Operation, { accounts }: Service): string {
  const { id, access, implementation } = operation;
  switch (implementation.kind) {
    case 'resource':
      return `${CALLS[implementation.action]}resource, hooks)`;
    case 'account': {
      if (implementation.action !== 'register') return `accounts.${implementation.action}`;
      const writable = accounts?.fields.filter(({ readOnly }) => !readOnly).map(({ name }) => name);
      return `accounts.register(${literal(writable, 2)})`;
    }
    case 'custom': {
      const within = implementation.within && new Code('resource');
      const rules = { access: accessValue(access), within, writes: isWrite(operation) };
      return `customOperation(${identifier(id)}, ${literal(rules, 0, -Infinity)})`;
    }
  }
}
