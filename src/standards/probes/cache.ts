import type { Call, Lab, LabResponse } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { featuresOf, isWrite, type OperationView, type ServiceView } from '../view.js';
import { need, same, stub, succeeded } from './assert.js';

interface Reader {
  call: Call;
  expect(state: 'HIT' | 'MISS', what: string, change?: Partial<Call>): Promise<LabResponse>;
}

function isResource({ implementation }: OperationView): boolean {
  return implementation.kind === 'resource';
}

/** `prepare` runs before the first read, which it may not disturb afterwards. */
async function reader(lab: Lab, variables: Record<string, string>): Promise<Reader> {
  const reads = lab.operations.filter(
    ({ method, implementation }) => method === 'GET' && implementation.kind !== 'account',
  );
  const call = await lab.workingCall([...reads.filter(isResource), ...reads]);
  await lab.restart(variables);
  let commits = 0;
  (await lab.env()).platform.commitListeners.push(async () => void commits++);
  const expect: Reader['expect'] = async (state, what, change) => {
    const before = commits;
    const response = succeeded(await lab.send({ ...call, ...change }), call.operation.id);
    need(commits === before, `${call.operation.id} writes, which empties the cache.`);
    need(response.body !== undefined, `${call.operation.id} sends no JSON.`);
    need(response.headers['cache-control'] !== 'no-store', `${call.operation.id} sends tokens.`);
    same(response.headers['x-cache'], state, `For ${what}, X-Cache`);
    return response;
  };
  return { call, expect };
}

export function cacheProbes({ ttl_s }: { ttl_s: number }, service: ServiceView): ScriptedProbe[] {
  const needsTime = (): unknown => need(ttl_s >= 10, 'An entry would expire meanwhile.');
  return [
    {
      name: 'serves a repeated read from the cache, until its entry expires',
      async run(lab) {
        // Redis keeps its own time.
        const { expect } = await reader(lab, { REDIS_URL: '' });
        lab.clock.advance(0);
        const first = await expect('MISS', 'a first read');
        lab.clock.advance(ttl_s * 1000 - 100);
        same((await expect('HIT', 'a repeat')).data, first.data, 'The cached data');
        lab.clock.advance(200);
        await expect('MISS', 'an expired entry');
      },
    },
    {
      name: 'keeps callers and URLs apart',
      async run(lab) {
        needsTime();
        const { call, expect } = await reader(lab, {});
        await expect('MISS', 'a first read');
        await expect('MISS', 'another URL', { path: call.path.replace(/\?|$/, '/$&') });
        await expect('HIT', 'the first URL');
        if (!call.by || !featuresOf(service.standards).identifiesCallers) return;
        if (lab.variables().API_KEYS === undefined) {
          await expect('MISS', 'other claims', { by: { ...call.by, claims: { probe: 1 } } });
          await expect('HIT', 'a new token', { by: { ...call.by, claims: { jti: 'new' } } });
        }
        const other = { ...call.by, id: (await lab.user()).id };
        await lab.send(call);
        const { headers } = await lab.send({ ...call, by: other });
        same(headers['x-cache'] === 'HIT', false, "Whether one caller gets another's entry");
      },
    },
    {
      name: 'forgets its entries on a write',
      async run(lab) {
        needsTime();
        const writes = service.operations.filter(isWrite);
        const custom = writes.filter(({ implementation }) => implementation.kind === 'custom');
        const stored =
          writes.some(isResource) && (await lab.workingCall(writes.filter(isResource)));
        // What a custom write does is unknown, so even one that fails counts.
        const unknown = custom.length > 0 && (await lab.call(custom));
        need(stored || unknown, 'The service has no write.');
        const { expect } = await reader(lab, {});
        await expect('MISS', 'a first read');
        for (const write of [stored, unknown].filter((each) => each !== false)) {
          await expect('HIT', 'a repeat');
          if (write === unknown) await lab.send(write, stub);
          else succeeded(await lab.send(write), write.operation.id);
          await expect('MISS', `a read after ${write.operation.id}`);
        }
        await lab.send({ method: 'POST', path: '/no-such-route/at/all' });
        await expect('HIT', 'a read after a rejected write');
      },
    },
  ];
}
