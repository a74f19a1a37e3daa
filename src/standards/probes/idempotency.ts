import assert from 'node:assert/strict';
import type { Call, Lab, LabResponse, SendOptions } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { featuresOf, handlesSession, type ServiceView } from '../view.js';
import { hasError, idHeaderOf, need, same, stub, succeeded, STOPPED } from './assert.js';

const FEW_VALUES = 'A unique field has too few values.';
const REPLAYED = 'idempotent-replayed';

/** A write whose repeat would show, and a way to send it under one key. */
async function keyedWrite(lab: Lab): Promise<{
  call: Call;
  send(change?: Partial<Call>, options?: SendOptions): Promise<LabResponse>;
}> {
  const writes = lab.operations.filter(
    (each) => !handlesSession(each) && each.implementation.kind !== 'account',
  );
  const creates = writes.filter(({ implementation }) => implementation.action === 'create');
  const call = await lab.workingCall([...creates, ...writes]);
  return {
    call,
    send(change = {}, options) {
      const headers = { ...call.headers, 'idempotency-key': 'a-key', ...change.headers };
      return lab.send({ ...call, ...change, headers }, options);
    },
  };
}

function isReplayOf(first: LabResponse, repeat: LabResponse, what: string): void {
  need(
    repeat.error?.code !== 'resource/conflict' || first.headers['cache-control'] !== 'no-store',
    'The response has tokens.',
  );
  same(
    [repeat.status, repeat.headers[REPLAYED]],
    [first.status, 'true'],
    `${what}, status and ${REPLAYED}`,
  );
  same(repeat.data, first.data, `${what}, the data`);
}

export function idempotencyProbes(
  { ttl_s }: { ttl_s: number },
  service: ServiceView,
): ScriptedProbe[] {
  return [
    {
      name: 'runs a write once for each key, until the key expires',
      async run(lab) {
        const { call, send } = await keyedWrite(lab);
        // Redis keeps its own time.
        await lab.restart({ REDIS_URL: '' });
        lab.clock.advance(0);
        const first = succeeded(await send(), call.operation.id);
        same(first.headers[REPLAYED], undefined, `At first, ${REPLAYED}`);
        lab.clock.advance(ttl_s * 1000 - 100);
        const repeat = await send({ headers: { [idHeaderOf(service)]: 'second' } }, stub);
        isReplayOf(first, repeat, 'For a repeat');
        hasError(
          await send({ headers: { 'idempotency-key': 'other' } }, stub),
          'internal/error',
          'Another key',
        );
        lab.clock.advance(2000);
        hasError(await send({}, stub), 'internal/error', 'An expired key');
      },
    },
    {
      name: 'keeps a key through a restart',
      async run(lab) {
        const { call, send } = await keyedWrite(lab);
        need(ttl_s >= 60, 'The key would expire meanwhile.');
        need(
          lab.hasRedis || call.operation.implementation.kind === 'resource',
          'No write is known to store anything.',
        );
        const first = succeeded(await send(), call.operation.id);
        const isStored = call.operation.implementation.kind === 'resource';
        for (const variables of [undefined, ...(isStored ? [{ REDIS_URL: '' }] : [])]) {
          await lab.restart(variables);
          isReplayOf(first, await send(), 'After a restart');
        }
      },
    },
    {
      name: "keeps callers' keys apart, and rejects a key for another request",
      async run(lab) {
        const other = await lab.user();
        const { call, send } = await keyedWrite(lab);
        need(ttl_s >= 60, 'The key would expire meanwhile.');
        const second = await lab.call([call.operation]);
        succeeded(await send(), call.operation.id);
        const elsewhere = { path: `${call.path.split('?')[0]}/` };
        const changes =
          second.body === call.body ? [elsewhere] : [elsewhere, { body: second.body }];
        for (const change of changes) {
          hasError(await send(change, stub), 'validation/failed', 'Another request under the key');
        }
        hasError(
          await send({ headers: { 'idempotency-key': 'k'.repeat(256) } }, stub),
          'validation/failed',
          'A long key',
        );
        if (!call.by || !featuresOf(service.standards).identifiesCallers) return;
        const claims = service.resources.flatMap(({ tenantClaim }) => tenantClaim ?? []);
        const tenants = claims.map((name) => ({
          ...other,
          id: call.by?.id ?? '',
          scopes: call.by?.scopes ?? [],
          claims: { [name]: 'another' },
        }));
        for (const by of [other, ...tenants]) {
          same(
            (await send({ by }, stub)).headers[REPLAYED],
            undefined,
            `For another caller, ${REPLAYED}`,
          );
        }
      },
    },
    {
      name: 'holds a key while its request runs, and frees it after a failure',
      async run(lab) {
        const { call, send } = await keyedWrite(lab);
        let meanwhile: LabResponse | undefined;
        await send(
          {},
          {
            async during() {
              meanwhile = await send({}, stub);
              throw STOPPED;
            },
          },
        );
        assert(meanwhile, `${call.operation.id} did not run`);
        hasError(meanwhile, 'resource/conflict', 'A repeat of a running request');
        assert(meanwhile.headers['retry-after'], 'Its response has no Retry-After');
        const { status, headers, error } = await send();
        need(error?.code !== 'resource/conflict' || headers['retry-after'], FEW_VALUES);
        same(
          [status < 400, headers[REPLAYED]],
          [true, undefined],
          `After a failure, success and ${REPLAYED}`,
        );
      },
    },
  ];
}
