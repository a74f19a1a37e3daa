import type { CoreEnv } from '../../src/engine/resources/core-env.js';
import type { Identity } from './credentials/credentials.js';
import type { ResourceTypes } from './factory.js';
import { describeExchange } from './http/exchange.js';
import type { Input, Request } from './http/request.js';
import type { Fields, TestResponse } from './http/response.js';
import { TestService } from './service.js';
import { SuiteFactory } from './suite-factory.js';

export interface Exchange {
  /** Undefined for a request that was put together by hand. */
  operation?: string;
  /** The request and its response. */
  text: string;
  /** Knows whether it ran out of values for the request. */
  factory: SuiteFactory;
}

const exchanges = new WeakMap<object, Exchange>();

export function exchangeOf(response: object): Exchange {
  const exchange = exchanges.get(response);
  if (!exchange) throw new TypeError('Expected a response from service.call or service.send');
  return exchange;
}

/** Remembers what it sends, so that a test that fails can show it. */
export class RecordingService<
  Env extends CoreEnv,
  Types extends ResourceTypes,
> extends TestService<Env> {
  readonly factory = new SuiteFactory<Types>(this);
  last: Exchange | undefined;
  readonly #operations = new WeakMap<Request, string>();

  override requestFor(operation: string, input: Input): Request {
    const request = super.requestFor(operation, input);
    this.#operations.set(request, operation);
    return request;
  }

  override async send<Data = Fields>(
    request: Request,
    caller?: Identity,
  ): Promise<TestResponse<Data>> {
    const response = await super.send<Data>(request, caller);
    const operation = this.#operations.get(request);
    this.last = { operation, text: describeExchange(request, response), factory: this.factory };
    exchanges.set(response, this.last);
    return response;
  }
}
