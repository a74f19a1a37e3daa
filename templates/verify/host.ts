// Runs one service for `stdgen verify`, on that service's own test helpers and packages.
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import type { HostApi, RpcCall, RpcResult } from '../../src/verify/protocol.js';
import type * as Contract from '../service/test/support/http/contract.js';
import type * as InputsModule from '../service/test/support/inputs.js';
import type * as Service from '../service/test/support/service.js';
import type * as Skip from '../service/test/support/skip.js';
import type { Subject } from '../service/test/support/subject.js';
import { watchMounts } from './routes.js';

type Handlers = {
  [Name in keyof HostApi]: (
    ...args: Parameters<HostApi[Name]>
  ) => ReturnType<HostApi[Name]> | Promise<ReturnType<HostApi[Name]>>;
};

const support = path.resolve(process.argv[2] ?? '', 'test/support');
const load = <Module>(file: string): Promise<Module> =>
  import(pathToFileURL(path.join(support, file)).href) as Promise<Module>;

// This must come first: the user's modules may mount routers while they load.
const routesOf = watchMounts(createRequire(path.join(support, 'spec.ts'))('express'));
const { subject } = await load<{ subject: Subject }>('spec.ts');
const { TestService } = await load<typeof Service>('service.ts');
const { Inputs } = await load<typeof InputsModule>('inputs.ts');
const { contractViolation } = await load<typeof Contract>('http/contract.ts');
const { CannotArrange } = await load<typeof Skip>('skip.ts');

const service = new TestService(subject);
let factories = new Inputs(subject);
const inputsFor = (seed: number): InputsModule.Inputs =>
  seed === 0 ? factories : new Inputs(subject, 'varied', seed);

const api: Handlers = {
  async describe() {
    const { skip = [], randomFields = [] } = subject.overrides;
    return { skip, randomFields, headers: service.headers, routes: routesOf(await service.app()) };
  },
  reset() {
    factories = new Inputs(subject);
    return service.reset();
  },
  row: (resource, seed) => inputsFor(seed).row(resource),
  input(operation, params, seed, withBody) {
    const inputs = inputsFor(seed);
    return {
      ...inputs.parameters(operation, params),
      body: withBody ? inputs.body(operation) : undefined,
    };
  },
  invalidInput: (operation, input) => factories.invalid(operation, input)?.input,
  request: (operation, input) => service.requestFor(operation, input),
  // A hook, or a unique field with few values, may reject these.
  createAccount: async (body) =>
    (await service.accounts()).create(body as never).then(
      ({ id }) => id,
      () => undefined,
    ),
  resetToken: async (id) =>
    (await service.accounts()).createResetToken(id).then(
      ({ token }) => token,
      () => undefined,
    ),
  async send({ request, operation, caller, forged }) {
    const response = await service.send(caller ? service.signed(request, caller, forged) : request);
    // Two writes in one millisecond would sort by time on one side and by id on the other.
    if (request.method !== 'GET') await sleep(2);
    const contractError =
      operation === undefined ? undefined : contractViolation(operation, response);
    return { ...response, contractError };
  },
};

async function handle({ method, args }: RpcCall): Promise<RpcResult> {
  try {
    return { value: await (api[method] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    if (error instanceof CannotArrange) return {};
    const { message = String(error), cause } = error as Error;
    return { error: cause instanceof Error ? `${message}: ${cause.message}` : message };
  }
}

process.on('message', (call: RpcCall) => {
  void handle(call).then((result) => process.send?.(result));
});
// The user's code may have left timers or connections that would keep the process alive.
process.on('disconnect', () => void service.reset().finally(() => process.exit()));
