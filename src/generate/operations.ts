import { fileName, identifier } from '../model/names.js';
import { isWrite, type Operation } from '../model/operation.js';
import type { Resource, ResourceAction, Service } from '../model/service.js';
import { customOperationsOf } from './groups.js';
import { accessValue, resourceConstant } from './resources.js';
import { render } from './templates.js';
import { Code, literal } from './text.js';

/** The start of the call that makes each action's operation. */
const MAKERS: Record<ResourceAction, string> = {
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
  const entries = operations.map((operation) => ({
    name: identifier(operation.id),
    call: callOf(operation, service),
  }));
  const uses = (name: string): boolean =>
    entries.some(({ call }) => call.split(/[.(]/, 1)[0] === name);
  return render('src/domain/operations/group.ts', {
    entries,
    custom: customOperationsOf(operations).map(({ id }) => ({
      name: identifier(id),
      file: fileName(id),
    })),
    resource: resource && {
      constant: resourceConstant(resource.name),
      file: fileName(resource.name),
    },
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
      return `${MAKERS[implementation.action]}resource, hooks)`;
    case 'account': {
      if (implementation.action !== 'register') return `accounts.${implementation.action}`;
      const writable = accounts?.fields.filter(({ readOnly }) => !readOnly).map(({ name }) => name);
      return `accounts.register(${literal(writable, 2, 30)})`;
    }
    case 'custom': {
      const within = implementation.within && new Code('resource');
      const rules = { access: accessValue(access), within, writes: isWrite(operation) };
      return `customOperation(${identifier(id)}, ${literal(rules, 2, 24 + 2 * id.length)})`;
    }
  }
}
