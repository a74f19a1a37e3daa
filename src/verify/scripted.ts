// The scripted probes of the standards. They run in the service's process, which loads this file.
import { isRecord } from '../json.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { withVariables } from '../model/standards/deferred-values.js';
import { Selection } from '../model/standards/selection.js';
import { CodeModule } from '../standards/code-module.js';
import type { Lab } from '../standards/lab.js';
import { NotTried } from '../standards/probe.js';
import { standards as builtIn } from '../standards/registry.js';
import type { Scope, Standard } from '../standards/standard.js';
import { operationsIn, type ServiceView } from '../standards/view.js';
import { engineProbes } from './engine-probes.js';
import { pathsFor } from './outside.js';
import type { ProbeJob, ProbeVerdict, ServiceInfo } from './protocol.js';

type Given = Pick<Lab, 'service' | 'scope' | 'operations' | 'paths' | 'unknownPath' | 'selects'>;

const NO_SCOPE: Scope = { operations: { only: [] }, paths: { include: [], exclude: [] } };

/** One job for each probe of each enabled standard, and of the engine. */
export function probeJobs(service: Service, { variables, skip }: ServiceInfo): ProbeJob[] {
  const known = new Map(Object.entries(variables));
  const { name, prefix, accounts, schemas, errors, operations, resources } = service;
  const standards = service.standards.map(({ standard, config, scope, stage }) => {
    return { id: standard.id, config: withVariables(config, known) as object, scope, stage };
  });
  const view = { name, prefix, accounts, schemas, errors, operations, resources };
  const skipped = { ...service, operations: operations.filter(({ id }) => !skip.includes(id)) };
  const common = { runner: import.meta.url, view, standards };
  const ofStandards = service.standards.flatMap((applied, at) => {
    const probes = applied.standard.scriptedProbes?.(standards[at]?.config ?? {}, service) ?? [];
    const target = { ...common, ...pathsFor(skipped, applied, []), standard: applied.standard.id };
    return probes.map(({ name }) => ({ ...target, name }));
  });
  const ofEngine = engineProbes(operations).map(({ name }) => ({ ...common, paths: [], name }));
  return [...ofStandards, ...ofEngine];
}

export async function runScripted(
  job: ProbeJob,
  labFor: (given: Given, notTried: (reason: string) => Error) => Lab,
): Promise<ProbeVerdict> {
  const standards = job.standards.map(({ id, config, ...rest }) => ({
    ...rest,
    standard: builtIn.find((each) => each.id === id) ?? ({ id } as Standard),
    config: revived(config),
  }));
  const service: ServiceView = { ...job.view, standards };
  const applied = standards.find(({ standard }) => standard.id === job.standard);
  const probes = applied
    ? applied.standard.scriptedProbes?.(applied.config, service)
    : engineProbes(job.view.operations as Operation[]);
  const probe = probes?.find(({ name }) => name === job.name);
  if (!probe) throw new Error(`There is no probe "${job.name}"`);

  const scope = applied?.scope ?? NO_SCOPE;
  const actsOn = applied?.standard.actsOn;
  const suits = ({ method }: { method: string }): boolean =>
    !actsOn || (actsOn === 'reads') === (method === 'GET');
  const given: Given = {
    service,
    scope,
    operations: operationsIn(scope, service).filter(suits),
    paths: job.paths,
    unknownPath: job.unknownPath,
    selects: (entries, operation) => new Selection(entries, [], service.prefix).covers(operation),
  };
  const lab = labFor(given, (reason) => new NotTried(reason));
  try {
    await ('run' in probe ? probe.run(lab) : probe.outside(lab));
    return { status: 'passed' };
  } catch (error) {
    const { message, error: coded } = error as Error & { error?: { code?: string } };
    return {
      status: error instanceof NotTried ? 'not_tried' : 'failed',
      reason: coded?.code ?? message,
    };
  }
}

/** A message between processes loses the class of a `CodeModule`. */
function revived(config: object): object {
  for (const value of Object.values(config) as unknown[]) {
    if (isRecord(value) && value.files instanceof Map)
      Object.setPrototypeOf(value, CodeModule.prototype);
  }
  return config;
}
