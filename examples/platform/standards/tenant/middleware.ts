import type { RequestHandler } from 'express';
import { contextOf, RequestValue, ServiceError, type Service } from 'stdgen/standard';

export const tenant = new RequestValue<string>();

export default function requireTenant(
  config: { header: string },
  service: Service,
): RequestHandler {
  const { header } = config;
  service.outboundHeaders.push((call) => ({ [header]: tenant.of(call) }));

  return (req, _res, next) => {
    const name = req.get(header);
    if (!name) return next(new ServiceError({ code: 'tenant/missing', payload: { header } }));
    const context = contextOf(req);
    // A public operation has no caller.
    if (context.caller && ![context.caller.claims.tenants].flat().includes(name)) {
      return next(new ServiceError({ code: 'auth/forbidden' }));
    }
    tenant.set(req, name);
    context.logFields = { ...context.logFields, tenant: name };
    next();
  };
}
