import assert from 'node:assert';
import { randomUUID } from 'node:crypto';
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { unknownPath } from '../../generate/tests/index.js';
import type { Service } from '../../model/service.js';
import { errorFormatOf, isEnveloped } from '../../model/standards/envelope.js';
import { featuresOf } from '../../standards/view.js';
import { brokenInvariant } from '../invariants.js';
import { attemptProbe, probeFromOutside, type ProbeOutcome } from '../outside.js';
import { isEnvelope } from './reply.js';
import { samplePaths } from './routes.js';
import type { Send } from './send.js';

export interface Inspection {
  /** The standards' probes, and then the wire format of each path. */
  probes: ProbeOutcome[];
  /** The enabled standards of which no probe was tried. */
  standards_not_tried: string[];
}

/** Stands in the place of a standard's id, for what every response must meet. */
export const WIRE_FORMAT = 'wire format';

/** Checks what shows without credentials. `appPaths` is absent for a generated service. */
export async function inspect(
  service: Service,
  send: Send,
  appPaths?: string[],
): Promise<Inspection> {
  const probes = await probeFromOutside(service, send, appPaths);
  const tried = probes.filter(({ status }) => status !== 'not_tried').map((each) => each.standard);
  const reads = appPaths?.map((path) => ({ path })) ?? readsOf(service);
  for (const read of reads) {
    const outcome = await attemptProbe(() => assertInvariants(service, send, read));
    probes.push({ standard: WIRE_FORMAT, name: `GET ${read.path}`, ...outcome });
  }
  const ids = service.standards.map(({ standard }) => standard.id);
  return { probes, standards_not_tried: ids.filter((id) => !tried.includes(id)) };
}

export function failedProbes({ probes }: Inspection, remedy: string): Diagnostic[] {
  const failed = probes.filter(({ status }) => status === 'failed');
  // What is wrong with one path is mostly wrong with all, and the result lists each.
  const firstPath = failed.find(({ standard }) => standard === WIRE_FORMAT);
  return failed
    .filter((probe) => probe.standard !== WIRE_FORMAT || probe === firstPath)
    .map(({ standard, name, reason }) =>
      diagnostic('verify/not-conforming', undefined, `${standard}, ${name}: ${reason}`, remedy),
    );
}

export function requestIdHeaderOf({ standards }: Service): string {
  return (featuresOf(standards).requestIdHeader ?? '').toLowerCase();
}

interface Read {
  path: string;
  /** Whether JSON that succeeds has an envelope. Not known for a hand-written route. */
  isWrapped?: boolean;
}

function readsOf(service: Service): Read[] {
  const reads = service.operations.flatMap((operation) => {
    const [path] = samplePaths([operation.path.replace(/\{[^}]*\}/g, '1')]);
    const isWrapped = isEnveloped(operation, service);
    return path && operation.method === 'GET' ? [{ path, isWrapped }] : [];
  });
  return [...reads, { path: unknownPath(service), isWrapped: false }];
}

async function assertInvariants(service: Service, send: Send, read: Read): Promise<void> {
  const [idHeader, format, sent] = [
    requestIdHeaderOf(service),
    errorFormatOf(service),
    randomUUID(),
  ];
  const reply = await send({ path: read.path, headers: { [idHeader]: sent } });
  const { status, headers, body, error } = reply;
  // An app may choose its own id, and leave any send as it is. What it does wrap must be right.
  const isApp = read.isWrapped === undefined;
  const isError = status >= 400 && (!isApp || error !== undefined);
  const isJson = status < 300 && /^application\/json\b/.test(headers['content-type'] ?? '');
  const isWrapped = isApp ? isEnvelope(body) && body.success === true : read.isWrapped && isJson;
  const problem = brokenInvariant(reply, {
    idHeader,
    requestId: (isApp && headers[idHeader]) || sent,
    hasEnvelope: isError ? !format : !!isWrapped,
    format: isError ? format : undefined,
  });
  assert(!problem, problem);
}
