import type { Request } from 'express';
import { routingOf } from '../engine/http/api.js';
import { decode, receive, type Decoded } from '../engine/http/input.js';
import { jsonBody } from '../engine/http/json-body.js';
import { rejectionOf } from '../engine/http/problems.js';
import type { Params } from '../engine/resources/operation.js';
import { chain, type Middleware } from '../engine/runtime/chain.js';
import { contextOf } from '../engine/runtime/request-context.js';
import type { FieldProblem, ServiceError } from '../engine/runtime/service-error.js';
import { InputValidator } from './validation/validator.js';

export interface ValidationOptions {
  maxBodyBytes: number;
}

/** Rejects a request that does not match its operation's schemas, naming every bad field. */
export function validation({ maxBodyBytes }: ValidationOptions): Middleware {
  const validator = new InputValidator();
  const validate: Decoded['validate'] = (body, schema) =>
    validator.withBody(oversized(body, maxBodyBytes), body, schema);
  const check = (req: Request): ServiceError | undefined => {
    const decoded = decode(req, true);
    validator.check(decoded);
    decoded.validate = validate;
    return rejectionOf(decoded.problems);
  };
  const readAndCheck: Middleware = (req, _res, next) => {
    if (!contextOf(req).operation) return next();
    const routing = routingOf(req);
    if (routing?.match?.route.contract.body?.bytes === 'streamed') {
      routing.validate = () => check(req);
      return next();
    }
    const reading = receive(req);
    return reading ? reading.then(() => next(check(req))) : next(check(req));
  };
  // A JSON body has been read already, unless the order puts this standard ahead of routing.
  return chain([jsonBody({ maxBytes: maxBodyBytes }), readAndCheck]);
}

/** One merge after another could otherwise grow a field without end. */
function oversized(body: Params, maxBytes: number): FieldProblem[] {
  return Object.keys(body)
    .filter((field) => Buffer.byteLength(JSON.stringify(body[field])) > maxBytes)
    .map((field) => ({
      in: 'body',
      field,
      message: `would be over ${maxBytes} bytes`,
      code: 'too_long',
    }));
}
