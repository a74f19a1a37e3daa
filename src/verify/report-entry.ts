import type { Service } from '../model/service.js';
import type { NaturalityResult } from '../report/report.js';
import { coverageOf, probeResults, type ProbeResult } from './findings.js';
import { hasFailed } from './proof.js';
import type { ProbeVerdict } from './protocol.js';
import type { Results } from './services.js';

/** What the experiments add to the report. */
export interface Evidence {
  cases: number;
  requests: number;
  database: 'sqlite' | 'postgres';
  redis: boolean;
  operations_covered: string[];
  operations_not_reached: string[];
  /** Present if the plain service returns any. */
  random_values?: string[];
  access: {
    cells: number;
    confirmed: number;
    /** The cells that were neither confirmed nor contradicted. */
    unproven: { operation: string; callers: string[]; reason: string }[];
  };
  /** Each enabled standard. One without probes has not been shown to do anything. */
  standards: { name: string; probes: ({ name: string } & ProbeVerdict)[] }[];
  engine: Evidence['standards'][number]['probes'];
  /** Present if an own standard brings any. */
  probes?: ProbeResult[];
}

export interface ReportEntry extends NaturalityResult, Evidence {
  failed_steps?: string[];
  seed: number;
  runs: number;
}

const OWN_CODE = 'The specs admit the caller, and code in src/custom/ turned them away.';

export function evidenceOf(service: Service, results: Results): Evidence {
  const { cases, requests, hasRedis, random } = results;
  const { covered, missed } = coverageOf(service, results);
  const probes = probeResults(service, results);
  const all = [
    ...results.probes,
    ...probes.map(({ standard, name, operations }) =>
      operations > 0
        ? { standard, name, status: 'passed' as const }
        : { standard, name, status: 'not_tried' as const, reason: 'It passed on no operation.' },
    ),
  ];
  const probesOf = (id: string | undefined): Evidence['engine'] =>
    all.filter(({ standard }) => standard === id).map(({ standard, ...probe }) => probe);
  return {
    cases,
    requests,
    database: process.env.TEST_DATABASE_URL ? 'postgres' : 'sqlite',
    redis: hasRedis,
    operations_covered: covered,
    operations_not_reached: missed,
    ...(random.length > 0 && { random_values: random }),
    access: accessOf(results),
    standards: service.standards.map(({ standard: { id } }) => ({
      name: id,
      probes: probesOf(id),
    })),
    engine: probesOf(undefined),
    ...(probes.length > 0 && { probes }),
  };
}

function accessOf({ cells }: Results): Evidence['access'] {
  const open = cells.filter((each) => each.outcome !== each.cell.expected && !hasFailed(each));
  const unproven = new Map<string, Evidence['access']['unproven'][number]>();
  for (const { label, cell, outcome, detail } of open) {
    // What follows the first line has ids, which differ in each run.
    const reason = outcome === 'unproven' ? OWN_CODE : (detail.split(/\n| [{<]/)[0] ?? '');
    const entry = unproven.get(label + reason) ?? { operation: label, callers: [], reason };
    unproven.set(label + reason, entry);
    entry.callers.push(cell.caller.name);
  }
  const confirmed = cells.filter(({ outcome, cell }) => outcome === cell.expected).length;
  return { cells: cells.length, confirmed, unproven: [...unproven.values()] };
}
