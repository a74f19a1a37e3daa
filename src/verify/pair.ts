import { isRecord } from '../json.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { authConfigOf } from '../model/standards/auth.js';
import { isEnveloped } from '../model/standards/envelope.js';
import { featuresOf } from '../standards/view.js';
import type { Host } from './host.js';
import { unwrapped, Violation } from './laws.js';
import { Comparator } from './comparator.js';
import type { TestResponse, Description, Identity, Input, Sending } from './protocol.js';

/** What all sequences of one experiment share. */
export interface Setting extends Description {
  service: Service;
  standardized: Host;
  plain: Host;
}

/** A request to the standardized service, and what came of it. */
export interface Exchange extends Sending {
  status?: number;
  /** The `data` or the `error`. */
  content?: unknown;
  isWrapped?: boolean;
  /** Whether the plain service gave the same answer. */
  isCompared?: boolean;
}

/** The two services during one sequence. Ids are the standardized one's throughout. */
export class Pair {
  readonly exchanges: Exchange[] = [];
  readonly #likeness: Comparator;

  constructor(readonly setting: Setting) {
    this.#likeness = new Comparator(setting.randomFields);
  }

  /** Sends a valid request to both, whose answers must agree. Gives the data of a success. */
  async compare(
    operation: Operation,
    input: Input,
    caller?: Identity,
  ): Promise<{ data: unknown } | undefined> {
    const { standardized, plain, skip, service } = this.setting;
    if (skip.includes(operation.id)) return undefined;
    const [request, plainRequest] = await Promise.all([
      standardized.ask('request', operation.id, input),
      plain.ask('request', operation.id, this.#likeness.toPlain(input)),
    ]);
    if (!request || !plainRequest) return undefined;
    const settled = await Promise.allSettled([
      this.#send({ request, caller }, operation),
      plain.ask('send', { request: plainRequest, caller: this.#likeness.toPlain(caller) }),
    ]);
    if (settled[0].status === 'rejected') throw settled[0].reason;
    if (settled[1].status === 'rejected') throw settled[1].reason;

    const { answer, exchange } = settled[0].value;
    const { content } = exchange;
    const data =
      operation.implementation.kind === 'account' ? withTokens(content, answer, service) : content;
    const [ours, theirs] = [outcomeOf(answer, data), outcomeOf(settled[1].value)];
    for (const part of Object.keys(theirs)) {
      const difference = this.#likeness.difference(ours[part], theirs[part], part);
      if (difference)
        throw new Violation(`${operation.id}: ${difference}${codesOf(ours, theirs, part)}`);
    }
    exchange.isCompared = true;
    return answer.status < 400 ? { data } : undefined;
  }

  /** Sends a request that must be refused, to the standardized service only. */
  async refuse(
    sending: Sending,
    operation: Operation | undefined,
    codes: string[],
    why: string,
  ): Promise<void> {
    const {
      answer,
      exchange: { content },
    } = await this.#send(sending, operation);
    const code = answer.status >= 400 && isRecord(content) ? String(content.code) : '';
    const statuses = this.setting.service.errors.filter((each) => codes.includes(each.code));
    const isBodiless = sending.request.method === 'HEAD';
    if (
      statuses.some((each) => each.status === answer.status && (isBodiless || each.code === code))
    )
      return;
    const subject = operation?.id ?? `${sending.request.method} ${sending.request.path}`;
    const given = `${answer.status} ${code}`.trim();
    throw new Violation(`${subject}: a request ${why} got ${given}, not ${codes[0]}.`);
  }

  async #send(
    bare: Sending,
    operation?: Operation,
  ): Promise<{ answer: TestResponse; exchange: Exchange }> {
    const { service, standardized } = this.setting;
    const idHeader = featuresOf(service.standards).requestIdHeader?.toLowerCase() ?? '';
    const id = `verify-${this.exchanges.length + 1}`;
    const probes = service.standards.flatMap(({ standard }) =>
      Object.entries((operation && standard.headers?.probe?.(operation)) ?? {}),
    );
    const headers = { ...Object.fromEntries(probes), [idHeader]: id, ...bare.request.headers };
    const sending = { ...bare, operation: operation?.id, request: { ...bare.request, headers } };
    const exchange: Exchange = { ...sending };
    this.exchanges.push(exchange);

    const answer = await standardized.ask('send', sending);
    exchange.status = answer.status;
    exchange.isWrapped = operation !== undefined && isEnveloped(operation, service);
    const expected = { method: bare.request.method, idHeader, requestId: headers[idHeader] ?? id };
    try {
      exchange.content = unwrapped(answer, { ...expected, wrapsSuccess: exchange.isWrapped });
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      throw new Violation(
        `${operation?.id ?? `${expected.method} ${bare.request.path}`}: ${error.message}`,
      );
    }
    return { answer, exchange };
  }
}

/** What is compared. A message is left out, because its language is the standards' to choose. */
function outcomeOf(
  { status, headers, body, text }: TestResponse,
  content = body,
): Record<string, unknown> {
  if (status < 400)
    return { status, Location: headers.location, data: body === undefined ? text : content };
  return {
    status,
    error: isRecord(content) ? { code: content.code, details: content.details } : content,
  };
}

function codesOf(
  ours: Record<string, unknown>,
  theirs: Record<string, unknown>,
  part: string,
): string {
  const errors = [ours.error, theirs.error].filter(isRecord).map((error) => JSON.stringify(error));
  return part === 'status' && errors.length > 0 ? ` The error: ${errors.join(' and ')}` : '';
}

/** Under cookie transport, a session's tokens leave the body. */
function withTokens(data: unknown, { cookies }: TestResponse, { standards }: Service): unknown {
  const { access_token, refresh_token } = cookies;
  return access_token && isRecord(data)
    ? { access_token, refresh_token, token_type: authConfigOf(standards)?.scheme, ...data }
    : data;
}
