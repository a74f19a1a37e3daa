import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Request } from 'express';
import type * as lab from '../../src/standards/lab.js';
import type { OperationView } from '../../src/standards/view.js';
import type { Interceptor } from '../service/src/engine/runtime/platform.js';
import type { Bench } from './bench.js';

type Actions = Omit<lab.Lab, keyof Given> & { close(): void };
type Given = Pick<
  lab.Lab,
  'service' | 'scope' | 'operations' | 'paths' | 'unknownPath' | 'selects' | 'clock' | 'output'
>;

const REQUESTS = 'http.server.request.start';
const MAX_CANDIDATES = 12;

/** What a probe can do with the service. `notTried` makes the error that ends it without a verdict. */
export function labActions(
  bench: Bench,
  { operations, service: view }: Pick<Given, 'operations' | 'service'>,
  notTried: (reason: string) => Error,
): Actions {
  const { service, factory, support } = bench;
  const servers: Server[] = [];
  let latest: Request | undefined;
  let current: lab.SendOptions['during'];
  const onRequest = (message: unknown): void => {
    const { request, server } = message as { request: Request; server: Server };
    if (!servers.includes(server)) latest = request;
  };
  subscribe(REQUESTS, onRequest);

  /** With API keys, a new caller takes a new instance, so that must happen before the probe begins. */
  const known = (by: lab.Caller): lab.Caller => (
    service.signed({ method: 'GET', path: '/' }, by),
    by
  );

  const intercepted = new WeakSet<object>();
  const sendOnce = async (
    request: lab.LabRequest,
    during: lab.SendOptions['during'],
  ): Promise<lab.LabResponse> => {
    const { method = 'GET', path, headers, body, by } = request;
    if (by) known(by);
    const env = await service.env();
    if (!intercepted.has(env)) {
      const interceptor: Interceptor = (_step, proceed) => {
        const own = latest && support.envFor(env, latest);
        return current && own
          ? (current(() => proceed(), own as unknown as lab.LabEnv) as never)
          : proceed();
      };
      env.platform.interceptors.operation.push(interceptor);
      intercepted.add(env);
    }
    current = during;
    const response = await service.fetch({ method, path, headers, body }, by);
    return {
      ...(await support.readResponse(response)),
      setCookies: response.headers.getSetCookie(),
    };
  };
  const send: Actions['send'] = async (request, { during, rateLimits }: lab.SendOptions = {}) => {
    const response = await sendOnce(request, during).finally(() => (current = undefined));
    if (response.status !== 429 || rateLimits) return response;
    bench.leaveRateLimit();
    await service.stop();
    return sendOnce(request, during).finally(() => (current = undefined));
  };

  const { skip = [], requests = {} } = support.subject.overrides;
  const skips = (id: string): boolean => skip.includes(id);
  const callOf = async (operation: OperationView): Promise<lab.Call | undefined> => {
    // A probe changes the request, which would break a signature that middleware checks.
    if (support.hasUserMiddleware && Object.hasOwn(requests, operation.id)) return undefined;
    try {
      factory.inputs.assertAllowed(operation.id);
      const { input, by } = await support.validCall(bench, operation.id);
      const isOpen = operation.implementation.kind === 'account' && operation.access === 'public';
      return {
        ...service.requestFor(operation.id, input),
        operation,
        by: isOpen ? undefined : known(by),
      };
    } catch (error) {
      if (error instanceof support.CannotArrange || error instanceof support.Rejected)
        return undefined;
      throw error;
    }
  };
  const first = async (
    among: readonly OperationView[],
    mustSucceed: boolean,
  ): Promise<lab.Call> => {
    // The routes of accounts have limits and costs of their own.
    const isAccount = ({ implementation }: OperationView): number =>
      Number(implementation.kind === 'account');
    const candidates = [...new Set(among)].sort((one, other) => isAccount(one) - isAccount(other));
    for (const operation of candidates.slice(0, MAX_CANDIDATES)) {
      let call = await callOf(operation);
      if (call && mustSucceed)
        call = (await send(call)).status < 300 ? await callOf(operation) : undefined;
      // What went before the probe's own requests does not disturb them.
      bench.retries = 0;
      if (call) return call;
    }
    throw notTried(`No operation that suits it ${mustSucceed ? 'succeeded' : 'could be called'}.`);
  };

  return {
    send,
    hasRedis: bench.redis !== undefined,
    variables: () => service.variables,
    restart: (variables) => bench.restart(variables),
    env: async () => (await service.env()) as unknown as lab.LabEnv,
    call: (among = operations) => first(among, false),
    workingCall: (among) => first(among, true),
    post(id, body, request = {}, options) {
      if (skips(id) || !view.operations.some((each) => each.id === id))
        throw notTried(`It may not call ${id}.`);
      const made = service.requestFor(id, { body });
      return send(
        { ...made, ...request, headers: { ...made.headers, ...request.headers } },
        options,
      );
    },
    hooksOf: (name) => support.subject.resources[name]?.hooks as Record<string, lab.Hook>,
    skips,
    user: async () => known(await factory.user(support.subject.scopes)),
    registration: () => factory.inputs.row('User') as ReturnType<Actions['registration']>,
    credentials: (by) => service.signed({ method: 'GET', path: '/' }, by).headers ?? {},
    async mock(respond = () => [200, {}]) {
      const seen: lab.MockRequest[] = [];
      const server = createServer(async (req, res) => {
        seen.push({ path: req.url ?? '', headers: req.headers, body: await text(req) });
        const [status, body] = respond();
        res.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
      });
      servers.push(server);
      await once(server.listen(0, '127.0.0.1'), 'listening');
      return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
    },
    close() {
      unsubscribe(REQUESTS, onRequest);
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}
