import fs from 'node:fs';
import { actionOf } from './checks/calls.js';
import type { Action, Subject } from './subject.js';

const CREATE = ['beforeCreate', 'afterCreate'];
const UPDATE = ['beforeUpdate', 'afterUpdate'];
const SET_PASSWORD = ['beforeSetPassword', 'afterSetPassword'];

const RESOURCE_HOOKS: Record<Action, string[]> = {
  create: CREATE,
  batch: CREATE,
  list: ['beforeList', 'afterList'],
  get: ['beforeGet', 'afterGet'],
  replace: UPDATE,
  update: UPDATE,
  delete: ['beforeDelete', 'afterDelete'],
  restore: ['beforeGet', 'beforeRestore', 'afterRestore', 'afterGet'],
  history: ['beforeGet', 'afterHistory'],
  listMembers: ['beforeListMembers', 'afterListMembers'],
  addMember: ['beforeAddMember', 'afterAddMember'],
  updateMember: [
    'beforeUpdateMember',
    'afterUpdateMember',
    'beforeRemoveMember',
    'beforeAddMember',
  ],
  removeMember: ['beforeRemoveMember', 'afterRemoveMember'],
};

const ACCOUNT_HOOKS: Record<string, string[]> = {
  register: [...CREATE, 'beforeSetPassword'],
  login: ['beforeLogin', 'claims'],
  refresh: ['claims'],
  update_me: UPDATE,
  change_password: SET_PASSWORD,
  reset_password: SET_PASSWORD,
};

/** Middleware of yours may change or reject any request, and does so ahead of its access check. */
export const hasUserMiddleware = ['routes.ts', 'lifecycle.ts'].some((name) => {
  const text = fs.readFileSync(new URL(`../../src/custom/${name}`, import.meta.url), 'utf8');
  return /\.(use|all)\(|beforeStandards/.test(text.replace(/^\s*(\/\/|\/?\*).*/gm, ''));
});

/** Whether an operation runs code from src/custom/, which may reject or change it. */
export function runsUserCode(subject: Subject, operation: string): boolean {
  if (hasUserMiddleware) return true;
  const { accounts, resources } = subject;
  const hasAny = (hooks: object = {}, names: string[] = []): boolean =>
    names.some((name) => Reflect.get(hooks, name) !== undefined);
  if (accounts?.routes.includes(operation)) return hasAny(accounts.hooks, ACCOUNT_HOOKS[operation]);
  const found = actionOf(subject, operation);
  return !found || hasAny(resources[found.resource]?.hooks, RESOURCE_HOOKS[found.action]);
}
