// Probes of what the engine promises beside the standards. Hooks hold many services' own access
// rules, so each must be able to stop its request.
import assert from 'node:assert/strict';
import { includable } from '../model/api/references.js';
import { actionOf, variesBy, type Operation } from '../model/operation.js';
import { subjectOf } from '../model/permissions.js';
import type { ResourceAction } from '../model/service.js';
import type { Call, Fields, Hook, Lab } from '../standards/lab.js';
import type { ScriptedProbe } from '../standards/probe.js';
import { hasError, need, same } from '../standards/probes/assert.js';

const UPDATE = ['beforeUpdate', 'afterUpdate'];
const HOOKS: Partial<Record<ResourceAction, string[]>> = {
  create: ['beforeCreate', 'afterCreate'],
  list: ['beforeList', 'afterList'],
  get: ['beforeGet', 'afterGet'],
  replace: UPDATE,
  update: UPDATE,
  delete: ['beforeDelete', 'afterDelete'],
  history: ['beforeGet', 'afterHistory'],
  restore: ['beforeGet', 'beforeRestore', 'afterGet'],
  listMembers: ['beforeListMembers', 'afterListMembers'],
  addMember: ['beforeAddMember', 'afterAddMember'],
  updateMember: ['beforeUpdateMember', 'afterUpdateMember'],
  removeMember: ['beforeRemoveMember', 'afterRemoveMember'],
};

const rejecting: Hook = () => ({ ok: false, error: { code: 'auth/forbidden' } });

export function engineProbes(operations: readonly Operation[]): ScriptedProbe[] {
  const withAction = (action: string): Operation[] =>
    operations.filter((each) => actionOf(each) === action);
  const embedding = withAction('get').filter(
    (each) => variesBy(each, 'include') && embeddedBy(each),
  );
  const ofTenants = withAction('get').filter((each) => subjectOf(each).resource?.tenantClaim);
  const probes: (ScriptedProbe | undefined)[] = [
    ...Object.entries(HOOKS).map(([action, names]): ScriptedProbe | undefined => {
      const name = `a hook can reject ${action}, which then has no effect`;
      return (
        withAction(action)[0] && { name, run: (lab) => rejectEach(lab, withAction(action), names) }
      );
    }),
    withAction('list')[0] && {
      name: 'a hook can narrow a list',
      async run(lab) {
        const call = await lab.workingCall(withAction('list'));
        const narrowing: Hook = (_env, { where }) =>
          void ((where as Fields).id = crypto.randomUUID());
        const { data } = await withHook(lab, resourceOf(call), 'beforeList', narrowing, () =>
          lab.send(call),
        );
        same(data?.total, 0, 'The number of rows');
      },
    },
    embedding[0] && {
      name: 'a hook can keep a row from being embedded',
      async run(lab) {
        const call = await lab.workingCall(embedding);
        const { name = '', target } = embeddedBy(call.operation as Operation) ?? {};
        const read = async (): Promise<unknown> =>
          (await lab.send({ ...call, path: `${call.path}?include=${name}` })).data?.[name];
        for (const hook of ['beforeGet', 'afterGet']) {
          await lab.restart({ REDIS_URL: '' });
          same(
            await withHook(lab, target?.name ?? '', hook, rejecting, read),
            null,
            `With ${hook}, ${name}`,
          );
        }
      },
    },
    ofTenants[0] && {
      name: 'a claim names a tenant only if it is short text or a whole number',
      async run(lab) {
        const call = await lab.workingCall(ofTenants);
        const [by, claim = ''] = [
          need(call.by, 'The call has no caller.'),
          subjectOf(call.operation as Operation).resource?.tenantClaim,
        ];
        const tenants = {
          'auth/forbidden': ['', 'a\0', 'x'.repeat(256), 1.5, ['a']],
          'resource/not_found': [7, 'x'.repeat(255)],
        };
        for (const [code, values] of Object.entries(tenants)) {
          for (const value of values) {
            hasError(
              await lab.send({ ...call, by: { ...by, claims: { [claim]: value } } }),
              code,
              `The tenant ${JSON.stringify(value).slice(0, 20)}`,
            );
          }
        }
      },
    },
  ];
  return probes.filter((probe) => probe !== undefined);
}

async function rejectEach(lab: Lab, among: Operation[], names: string[]): Promise<void> {
  const working = await lab.workingCall(among);
  const [resource, action] = [resourceOf(working), actionOf(working.operation as Operation)];
  const { roles = [] } = subjectOf(working.operation as Operation).resource ?? {};
  const isChange = action === 'updateMember';
  need(!isChange || roles[1], 'There is no second role to change to.');
  // Only a change of role runs hooks. Without its own, it must pass those for leaving and joining.
  const call = isChange ? { ...working, body: JSON.stringify({ role: roles.at(-2) }) } : working;
  const standIns =
    isChange && !lab.hooksOf(resource).beforeUpdateMember
      ? ['beforeRemoveMember', 'beforeAddMember']
      : [];
  // The user's own hooks, or a unique field with few values, may reject it first.
  const isFree =
    !isChange && action !== 'create' && Object.keys(lab.hooksOf(resource)).length === 0;
  for (const name of [...names, ...standIns]) {
    let hasRun = false;
    const noting: Hook = (env, event) => ((hasRun = true), rejecting(env, event));
    const response = await withHook(lab, resource, name, noting, () => lab.send(call));
    need(
      isFree || hasRun || response.status < 400,
      `${call.operation.id} is rejected before ${name}.`,
    );
    hasError(response, 'auth/forbidden', `${call.operation.id} with a ${name} that rejects`);
  }
  // This would meet a conflict, or miss its row, if a rejected write had been kept.
  const { status } = await lab.send(call);
  assert(status < 400 || !isFree, `After that, ${call.operation.id} got ${status}`);
}

function resourceOf({ operation }: Call): string {
  return subjectOf(operation as Operation).resource?.name ?? '';
}

/** A reference that every row has, to a row of another resource. */
function embeddedBy(get: Operation): ReturnType<typeof includable>[number] | undefined {
  const { resource } = subjectOf(get);
  return (
    resource &&
    includable(resource).find(
      ({ field, target, isList }) =>
        !isList && !field.optional && !field.readOnly && !target.isAccount && target !== resource,
    )
  );
}

async function withHook<Value>(
  lab: Lab,
  resource: string,
  name: string,
  hook: Hook,
  work: () => Promise<Value>,
): Promise<Value> {
  const hooks = lab.hooksOf(resource);
  need(Object.isExtensible(hooks), `The hooks of ${resource} are frozen.`);
  const own = Object.getOwnPropertyDescriptor(hooks, name);
  hooks[name] = hook;
  try {
    return await work();
  } finally {
    if (own) Object.defineProperty(hooks, name, own);
    else Reflect.deleteProperty(hooks, name);
  }
}
