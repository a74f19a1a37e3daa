// The checks that need the standardized service alone: the access table, and the scripted probes.
import { accessTables, labelOf, type AccessTable } from '../model/oracle/table.js';
import type { Service } from '../model/service.js';
import type { Host } from './host.js';
import type { Cell, CellResult, ProbeVerdict, ServiceInfo } from './protocol.js';
import { probeJobs } from './scripted.js';

export interface CellOutcome extends CellResult {
  /** Its row of the table. */
  label: string;
  cell: Cell;
}

export interface Proof {
  cells: CellOutcome[];
  /** Those of the engine have no `standard`. */
  probes: ({ standard?: string; name: string } & ProbeVerdict)[];
}

export async function prove(
  service: Service,
  host: Host,
  info: ServiceInfo,
  onProgress?: (step: string) => void,
): Promise<Proof> {
  const proof: Proof = { cells: [], probes: [] };
  const tables = accessTables(service);
  for (const [at, table] of tables.entries()) {
    onProgress?.(`Trying each caller on each operation, table ${at + 1} of ${tables.length}`);
    await host.call('reset');
    for (const row of table.rows) proof.cells.push(...(await tryRow(host, table, row)));
  }
  const jobs = probeJobs(service, info);
  for (const [at, job] of jobs.entries()) {
    onProgress?.(`Probing the standards, probe ${at + 1} of ${jobs.length}`);
    proof.probes.push({
      standard: job.standard,
      name: job.name,
      ...(await host.call('probe', job)),
    });
  }
  return proof;
}

export async function tryRow(
  host: Pick<Host, 'call'>,
  { resource, callers }: AccessTable,
  row: AccessTable['rows'][number],
): Promise<CellOutcome[]> {
  const { operation, member, outcomes } = row;
  const cells = callers.map((caller, at) => {
    const expected = outcomes[at] as Cell['expected'];
    return { operation: operation.id, resource: resource?.name, caller, member, expected };
  });
  const results = await host.call('cells', cells);
  return cells.map((cell, at) => ({ ...(results[at] as CellResult), label: labelOf(row), cell }));
}

export function hasFailed({ outcome, cell }: CellOutcome): boolean {
  return ![cell.expected, 'unproven', 'untried'].includes(outcome);
}
