import { isRecord } from '../json.js';
import { actionOf, type Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { authConfigOf } from '../model/standards/auth.js';
import { errorFormatOf, isEnveloped } from '../model/standards/envelope.js';
import { featuresOf } from '../standards/view.js';
import { Comparator } from './comparator.js';
import { comparedBatch, comparedError } from './errors.js';
import type { Host } from './host.js';
import { brokenInvariant, Violation } from './invariants.js';
import { probeFailure, probeRequest, probesOf, type AppliedProbe } from './probes.js';
import type { Fields, HostApi, HttpResponse, Identity, Input } from './protocol.js';
import type { SendOptions, ServiceInfo } from './protocol.js';

/** What all sequences of one experiment share. */
export interface Fixture extends ServiceInfo {
  service: Service;
  standardized: Host;
  plain: Host;
}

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
  readonly #comparator: Comparator;

  constructor(readonly fixture: Fixture) {
    this.#comparator = new Comparator(fixture.randomFields);
  }

  /** Sends a valid request to both, whose responses must agree. Returns the data of a success. */
  async compare(
    operation: Operation,
    input: Input,
    caller?: Identity,
  ): Promise<{ data: unknown } | undefined> {
    const { standardized, plain, skip, service } = this.fixture;
    if (skip.includes(operation.id)) return undefined;
    const [request, plainRequest] = await Promise.all([
      standardized.call('request', operation.id, input),
      plain.call('request', operation.id, this.#comparator.toPlain(input)),
    ]);
    if (!request || !plainRequest) return undefined;
    // A host takes one call at a time, so both must finish before either error is thrown.
    const [sent, plainSent] = await Promise.allSettled([
      this.#send({ request, caller }, operation),
      plain.call('send', { request: plainRequest, caller: this.#comparator.toPlain(caller) }),
    ]);
    if (sent.status === 'rejected') throw sent.reason;
    if (plainSent.status === 'rejected') throw plainSent.reason;

    const { response, exchange } = sent.value;
    const isAccount = operation.implementation.kind === 'account';
    const data = isAccount ? withTokens(exchange.content, response, service) : exchange.content;
    const actual = outcomeOf(response, data, operation, service);
    const expected = outcomeOf(plainSent.value, plainSent.value.body, operation, service);
    for (const part of Object.keys(expected)) {
      const difference = this.#comparator.difference(actual[part], expected[part], part);
      const note = part === 'status' ? errorNote([actual.error, expected.error]) : '';
      if (difference) throw new Violation(`${operation.id}: ${difference}${note}`);
    }
    exchange.isCompared = true;
    return response.status < 400 ? { data } : undefined;
  }

  /** Has both services make a value that no route gives, and returns the standardized one's. */
  async arrange<Method extends 'createAccount' | 'resetToken'>(
    method: Method,
    ...args: Parameters<HostApi[Method]>
  ): Promise<string | undefined> {
    const { standardized, plain } = this.fixture;
    const actual: string | undefined = await standardized.call(method, ...args);
    const other: string | undefined = await plain.call(method, ...this.#comparator.toPlain(args));
    if (actual === undefined || other === undefined) return undefined;
    this.#comparator.link(actual, other);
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

/** What is compared. */
function outcomeOf(
  { status, headers, body, text }: HttpResponse,
  content: unknown,
  operation: Operation,
  service: Service,
): Fields {
  const format = errorFormatOf(service);
  if (status >= 400) return { status, error: comparedError(content, format) };
  const data = format && actionOf(operation) === 'batch' ? comparedBatch(content, format) : content;
  const compared = body === undefined ? text : withoutOwnValues(data, operation);
  return { status, Location: headers.location, data: compared };
}

/** A cursor encodes its service's ids, and only the standards give a request an id. */
function withoutOwnValues(data: unknown, operation: Operation): unknown {
  const action = actionOf(operation);
  if (!isRecord(data) || !Array.isArray(data.items)) return data;
  if (action === 'list' && typeof data.next === 'string') return { ...data, next: true };
  if (action !== 'history') return data;
  return { ...data, items: data.items.filter(isRecord).map(({ request_id, ...entry }) => entry) };
}

function errorNote(errors: unknown[]): string {
  const texts = errors.filter(isRecord).map((error) => JSON.stringify(error));
  return texts.length > 0 ? ` The error: ${texts.join(' and ')}` : '';
}

/** Puts tokens that were sent as cookies back into the body, where the plain service has them. */
function withTokens(data: unknown, { cookies }: HttpResponse, { standards }: Service): unknown {
  const { access_token, refresh_token } = cookies;
  return access_token && isRecord(data)
    ? { access_token, refresh_token, token_type: authConfigOf(standards)?.scheme, ...data }
    : data;
}
