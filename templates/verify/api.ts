import { setTimeout as sleep } from 'node:timers/promises';
import type { CellResult, Fields, HostApi } from '../../src/verify/protocol.js';
import type { Cell } from '../service/test/support/access.js';
import type { Row } from '../service/test/support/factory.js';
import type { Inputs } from '../service/test/support/inputs.js';
import { Bench } from './bench.js';
import { runProbe } from './probe.js';
import { ScratchRedis } from './redis.js';
import { loadSupport } from './support.js';

type Handlers = {
  [Name in keyof HostApi]: (
    ...args: Parameters<HostApi[Name]>
  ) => ReturnType<HostApi[Name]> | Promise<ReturnType<HostApi[Name]>>;
} & { close(): Promise<void> };

export async function hostApi(serviceDir: string): Promise<Handlers> {
  const support = await loadSupport(serviceDir);
  const { subject, contractViolation, runsUserCode } = support;
  const bench = new Bench(support, ScratchRedis.for(support.require));
  const { service, factory } = bench;
  const inputsFor = (seed: number): Inputs =>
    seed === 0 ? factory.inputs : new support.Inputs(subject, 'varied', seed);
  // A hook, or a unique field with few values, may reject what prepares a request.
  const orNothing = <Value>(work: Promise<Value>): Promise<Value | undefined> =>
    work.catch(() => undefined);

  const tryCell = async (cell: Cell): Promise<CellResult> => {
    try {
      const { outcome, request, response } = await support.tryCell(bench, cell);
      const isExpected = outcome === cell.expected || outcome === 'unproven';
      return { outcome, detail: isExpected ? '' : support.describeExchange(request, response) };
    } catch (error) {
      const outcome = error instanceof support.CannotArrange ? 'untried' : 'error';
      return { outcome, detail: (error as Error).message };
    }
  };

  return {
    async describe(operations) {
      await bench.redis?.assertReachable();
      const { skip = [], randomFields = [], arrange = {} } = subject.overrides;
      const hooks = Object.entries(subject.resources).map(([name, each]) => [
        name,
        Object.keys(each.hooks ?? {}),
      ]);
      return {
        skip,
        randomFields,
        arranged: Object.keys(arrange),
        withUserCode: operations.filter((id) => runsUserCode(subject, id)),
        hooks: Object.fromEntries(hooks) as Record<string, string[]>,
        hasMiddleware: support.hasUserMiddleware,
        headers: service.headers,
        claims: subject.claims ?? {},
        variables: service.variables,
        hasRedis: bench.redis !== undefined,
        routes: support.routesOf(await service.app()),
      };
    },
    reset: () => bench.reset(),
    close: () => bench.reset().finally(() => bench.redis?.close()),
    row: (resource, seed) => inputsFor(seed).row(resource),
    input(operation, params, seed, withBody) {
      const inputs = inputsFor(seed);
      return {
        ...inputs.parameters(operation, params),
        body: withBody ? inputs.body(operation) : undefined,
      };
    },
    invalidInput: (operation, input) => factory.inputs.invalid(operation, input)?.input,
    request: (operation, input) => service.requestFor(operation, input),
    createAccount: async (body) =>
      (await orNothing((await service.accounts()).create(body as never)))?.id,
    resetToken: async (id) =>
      (await orNothing((await service.accounts()).createResetToken(id)))?.token,
    async insertRow(resource, values, by, parent) {
      const above: Row | undefined = parent && {
        ...parent,
        data: {},
        sent: {},
        params: {},
        owner: by,
      };
      return (await orNothing(factory.create(resource, values, { parent: above, by })))?.data;
    },
    async arrangedCall(operation) {
      const { input, by } = await support.validCall(bench, operation);
      return { input, by };
    },
    async tables(names) {
      const { storage } = await service.env();
      const tables: Record<string, Fields[]> = {};
      for (const name of names) {
        const rows = storage.repository(name, { acrossTenants: true, withDeleted: true });
        tables[name] = (await rows.findAll()).map((row) => ({ ...row }));
      }
      return tables;
    },
    async send({ request, operation, caller, forged }) {
      const response = await service.send(
        caller ? service.signed(request, caller, forged) : request,
      );
      // Two writes in one millisecond would sort by time on one side and by id on the other.
      if (request.method !== 'GET') await sleep(2);
      const contractError =
        operation === undefined ? undefined : contractViolation(operation, response);
      return { ...response, contractError };
    },
    async cells(cells) {
      const results: CellResult[] = [];
      for (const cell of cells) {
        const first = await tryCell(cell);
        // The rows of earlier cells may be in the way, as when a unique field has few values.
        if (first.outcome === 'untried') await bench.reset();
        results.push(first.outcome === 'untried' ? await tryCell(cell) : first);
      }
      return results;
    },
    probe: (job) => runProbe(bench, job),
  };
}
