// The public API of a standard. In the standard's own folder, this is `stdgen/standard`.
import type { IncomingMessage } from 'node:http';
import type { Platform } from './runtime/platform.js';
import { contextOf as wholeContextOf, type RequestContext } from './runtime/request-context.js';

export { CallerDeadlineError, CircuitOpenError, isTransient } from './pipeline/transient-errors.js';
export type { CallContext, OutboundHeaders } from './runtime/call-context.js';
export type { Caller } from './runtime/caller.js';
export { DerivedValue, RequestValue } from './runtime/env-values.js';
export type { ErrorFormatter, ErrorInfo } from './runtime/error-format.js';
export type { Logger } from './runtime/logger.js';
export type { Interceptor, Step } from './runtime/platform.js';
export { ServiceError } from './runtime/service-error.js';
export { StartError } from './runtime/start-error.js';

/**
 * The second argument of a standard's functions: what the whole process shares.
 * @example const key = service.variable('AUDIT_KEY');
 */
export type Service = Pick<
  Platform,
  'variable' | 'isProduction' | 'healthChecks' | 'outboundHeaders' | 'onStart' | 'onStop'
> &
  Readonly<Pick<Platform, 'logger'>>;

/** What is known about a request so far. `caller` is set only for a standard inside auth. */
export type RequestInfo = Readonly<Pick<RequestContext, 'requestId' | 'caller' | 'operation'>> &
  Pick<RequestContext, 'signal' | 'deadline' | 'logFields'>;

/** @example const tenant = contextOf(req).caller?.claims.tenant; */
export const contextOf: (req: IncomingMessage) => RequestInfo = wholeContextOf;
