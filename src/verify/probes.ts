// The probes that standards bring: a valid request with one change, and the response to expect.
import { isWrite, type Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { scopeCovers } from '../model/standards/selection.js';
import type { Probe } from '../standards/probe.js';
import type { Scope } from '../standards/standard.js';
import { preview } from './comparator.js';
import type { HttpRequest, HttpResponse } from './protocol.js';

export interface AppliedProbe extends Probe {
  standard: string;
  scope: Scope;
}

export function probesOf({ standards }: Service): AppliedProbe[] {
  return standards.flatMap(({ standard, config, scope }) =>
    (standard.probes?.(config) ?? []).map((probe) => ({ ...probe, standard: standard.id, scope })),
  );
}

export function suits(probe: AppliedProbe, operation: Operation): boolean {
  const kind = isWrite(operation) ? 'writes' : 'reads';
  // The response to HEAD has no body to take a code from.
  if (probe.expect.error && operation.method === 'HEAD') return false;
  // A public operation has no caller whose claims could be changed.
  if (probe.claims && operation.access === 'public') return false;
  return (probe.for ?? kind) === kind && scopeCovers(probe.scope, operation.id);
}

/** Only the standardized service gets a probe, so after a write the two no longer agree. */
export function mayWrite({ expect: { error, status = 0 } }: Probe, operation: Operation): boolean {
  return isWrite(operation) && error === undefined && status < 400;
}

export function probeRequest({ headers }: Probe, valid: HttpRequest): HttpRequest {
  const request = { ...valid, headers: { ...valid.headers }, omit: [] as string[] };
  for (const [name, value] of Object.entries(headers)) {
    if (value === null) request.omit.push(name);
    else request.headers[name] = value;
  }
  return request;
}

/** How the response differs from what the probe expects, if it does. */
export function probeFailure({ expect }: Probe, response: HttpResponse): string | undefined {
  const { status, headers, error } = response;
  const got = `${status} ${error?.code ?? ''}`.trim();
  if ((expect.status ?? status) !== status) return `got ${got}, not ${expect.status}`;
  if (expect.error && expect.error !== error?.code) return `got ${got}, not ${expect.error}`;
  for (const [name, wanted] of Object.entries(expect.headers)) {
    const value = headers[name];
    if (wanted === (typeof wanted === 'boolean' ? value !== undefined : value)) continue;
    if (value === undefined) return `got ${got} without the header ${name}`;
    return `got ${got} with ${name}: ${preview(value)}`;
  }
  return undefined;
}
