import { isRecord } from '../json.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { errorFormatOf, isEnveloped } from '../model/standards/envelope.js';
import { featuresOf } from '../standards/view.js';
import { Comparator } from './comparator.js';
import type { Host } from './host.js';
import { brokenInvariant, Violation } from './invariants.js';
import { Judge } from './oracle/judge.js';
import { Contradiction } from './oracle/reads.js';
import { comparedParts, errorNote, withTokens } from './outcome.js';
import { probeFailure, probeRequest, probesOf, type AppliedProbe } from './probes.js';
import type { Fields, HostApi, HttpResponse, Identity, Input } from './protocol.js';
import type { SendOptions, ServiceInfo } from './protocol.js';
import type { PlainStep, RandomValues } from './random-values.js';

/** What all sequences of one experiment share. */
export interface Fixture extends ServiceInfo {
  service: Service;
  standardized: Host;
  plain: Host;
  random: RandomValues;
}

/** The services differ at these paths of one response, maybe only because its values are random. */
export class Disagreement extends Violation {
  constructor(
    message: string,
    readonly paths: string[],
  ) {
    super(message);
  }
}

type Arranging = 'createAccount' | 'resetToken' | 'insertRow' | 'arrangedCall';

/** A request to the standardized service, and its outcome. */
export interface Exchange extends SendOptions {
  status?: number;
  /** The error, or else the body without its envelope. */
  content?: unknown;
  isWrapped?: boolean;
  /** Whether the plain service returned the same response. */
  isCompared?: boolean;
  /** The index of the probe that it has passed. */
  probe?: number;
}

/** The two services during one sequence. Its callers see only the standardized service's ids. */
export class ServicePair {
  readonly exchanges: Exchange[] = [];
  readonly plainSteps: PlainStep[] = [];
  /** What was done to the service without a request. */
  readonly arranged = new Set<Arranging>();
  readonly #comparator: Comparator;
  readonly #judge: Judge;

  constructor(readonly fixture: Fixture) {
    this.#comparator = new Comparator(fixture.randomFields);
    this.#judge = new Judge(fixture.service, fixture, fixture.standardized);
  }

  /**
   * Sends a valid request to both, whose responses must agree with each other and with the
   * specs. Returns the data of a success.
   */
  async compare(
    operation: Operation,
    input: Input,
    caller?: Identity,
  ): Promise<{ data: unknown } | undefined> {
    const { standardized, skip, service, random } = this.fixture;
    const { id } = operation;
    const request = skip.includes(id) ? undefined : await standardized.call('request', id, input);
    if (!request) return undefined;
    const judge = await this.#judge.watch(operation, input, caller);
    // A host takes one call at a time, so both must finish before either error is thrown.
    const [sent, plainSent] = await Promise.allSettled([
      this.#send({ request, caller }, operation),
      this.#sendToPlain(operation, this.#comparator.toPlain({ input, caller })),
    ]);
    if (sent.status === 'rejected') throw sent.reason;
    if (plainSent.status === 'rejected') throw plainSent.reason;

    const { response, exchange } = sent.value;
    const isAccount = operation.implementation.kind === 'account';
    const data = isAccount ? withTokens(exchange.content, response, service) : exchange.content;
    await judge({ status: response.status, code: response.error?.code, data }).catch(
      (error: unknown) => {
        throw error instanceof Contradiction ? new Contradiction(`${id}: ${error.message}`) : error;
      },
    );
    const [actual, expected] = [comparedParts(response, data, operation, service), plainSent.value];
    if (actual.status !== expected.status) {
      const [{ message } = {}] = this.#comparator.differences(
        actual.status,
        expected.status,
        'status',
      );
      throw new Violation(`${id}: ${message}${errorNote([actual.error, expected.error])}`);
    }
    const found = Object.keys(expected).flatMap((part) =>
      this.#comparator.differences(actual[part], expected[part], part, random.of(id)),
    );
    if (found[0])
      throw new Disagreement(
        `${id}: ${found[0].message}`,
        found.map(({ path }) => path),
      );
    exchange.isCompared = true;
    return response.status < 400 ? { data } : undefined;
  }

  /** Has both services make what no route gives, and returns the standardized one's. */
  async arrange<Method extends Arranging>(
    method: Method,
    ...args: Parameters<HostApi[Method]>
  ): Promise<ReturnType<HostApi[Method]> | undefined> {
    const { standardized, plain } = this.fixture;
    const actual = await standardized.call(method, ...args);
    const plainArgs = this.#comparator.toPlain(args);
    const make = async (given: typeof args): Promise<Fields> => ({
      value: await plain.call(method, ...given),
    });
    const outcome = await make(plainArgs);
    this.plainSteps.push({ outcome, repeat: (comparator) => make(comparator.toPlain(plainArgs)) });
    if (actual === undefined || outcome.value === undefined) return undefined;
    // This links each id and token to its counterpart.
    this.#comparator.differences(actual, outcome.value, 'value');
    this.arranged.add(method);
    return actual;
  }

  /** Sends a request to the standardized service only. It must fail with one of `codes`. */
  async expectRejection(
    options: SendOptions,
    operation: Operation | undefined,
    codes: string[],
    why: string,
  ): Promise<void> {
    const { response, exchange } = await this.#send(options, operation);
    const { status } = response;
    const code = status >= 400 && isRecord(exchange.content) ? String(exchange.content.code) : '';
    const isExpected = this.fixture.service.errors
      .filter((each) => codes.includes(each.code) && each.status === status)
      .some((each) => each.code === code || options.request.method === 'HEAD');
    if (isExpected) return;
    const got = `${status} ${code}`.trim();
    throw new Violation(`${labelOf(exchange)}: a request ${why} got ${got}, not ${codes[0]}.`);
  }

  /** Where a change to the specs leaves an operation outside auth, only the engine stands guard. */
  async expectPlainRejection(operation: Operation, input: Input): Promise<void> {
    const { status } = await this.#sendToPlain(operation, this.#comparator.toPlain({ input }));
    if (status === undefined || status === 401) return;
    throw new Contradiction(
      `${operation.id}: without auth, a request with no token got ${String(status)}, not 401.`,
    );
  }

  /** Sends a probe to the standardized service only. */
  async probe(options: SendOptions, operation: Operation, index: number): Promise<void> {
    const probe = probesOf(this.fixture.service)[index] as AppliedProbe;
    const request = probeRequest(probe, options.request);
    const caller = options.caller && { ...options.caller, claims: probe.claims };
    const { response, exchange } = await this.#send({ request, caller }, operation);
    const failure = probeFailure(probe, response);
    const name = `${probe.standard}'s probe ${JSON.stringify(probe.name)}`;
    if (failure) throw new Violation(`${operation.id}: ${name} ${failure}.`);
    exchange.probe = index;
  }

  async #sendToPlain(
    operation: Operation,
    call: { input: Input; caller?: Identity },
  ): Promise<Fields> {
    const { plain, service } = this.fixture;
    const send = async ({ input, caller }: typeof call): Promise<Fields> => {
      const request = await plain.call('request', operation.id, input);
      const response = request && (await plain.call('send', { request, caller }));
      return response ? comparedParts(response, response.body, operation, service) : {};
    };
    const outcome = await send(call);
    const repeat = (comparator: Comparator): Promise<Fields> => send(comparator.toPlain(call));
    this.plainSteps.push({ operation: operation.id, outcome, repeat });
    return outcome;
  }

  async #send(
    { request, ...rest }: SendOptions,
    operation?: Operation,
  ): Promise<{ response: HttpResponse; exchange: Exchange }> {
    const { service, standardized } = this.fixture;
    const idHeader = featuresOf(service.standards).requestIdHeader?.toLowerCase() ?? '';
    const requestId = request.headers?.[idHeader] ?? `verify-${this.exchanges.length + 1}`;
    const probes = service.standards.flatMap(({ standard }) =>
      Object.entries((operation && standard.headers?.probe?.(operation)) ?? {}),
    );
    const added = [...probes, ...Object.entries(this.fixture.headers)].filter(
      ([name]) => !request.omit?.includes(name),
    );
    const headers = { ...Object.fromEntries(added), [idHeader]: requestId, ...request.headers };
    const exchange: Exchange = {
      ...rest,
      operation: operation?.id,
      request: { ...request, headers },
    };
    this.exchanges.push(exchange);

    const response = await standardized.call('send', exchange);
    const { status, body } = response;
    exchange.status = status;
    exchange.isWrapped = operation !== undefined && isEnveloped(operation, service);
    const isWrappedSuccess = exchange.isWrapped && status < 300 && body !== undefined;
    const hasError = status >= 400 && request.method !== 'HEAD';
    const format = hasError ? errorFormatOf(service) : undefined;
    const hasEnvelope = hasError ? !format : isWrappedSuccess;
    const broken = brokenInvariant(response, { idHeader, requestId, hasEnvelope, format });
    if (broken) throw new Violation(`${labelOf(exchange)}: ${broken}`);
    const data = hasEnvelope && isRecord(body) ? body.data : body;
    exchange.content = hasError ? response.error : data;
    return { response, exchange };
  }
}

function labelOf({ operation, request }: Exchange): string {
  return operation ?? `${request.method} ${request.path}`;
}
