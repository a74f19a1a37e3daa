import { diagnostic, hasErrors, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { listed } from '../../diagnostics/listed.js';
import type { NaturalityResult } from '../../report/report.js';
import { failedProbes, type Inspection } from '../remote/inspect.js';
import type { Observed } from './experiment.js';
import type { Verdict } from './judge.js';
import type { Step } from './steps.js';

/** What is recorded in an app's report. Requests are named as in `GET /orders`. */
export interface AppNaturality extends NaturalityResult, Inspection {
  /** How many each run of the app was sent. */
  requests: number;
  /** Those that succeeded on both sides, with the same data. */
  routes_covered: string[];
  routes_not_reached: string[];
  /** Those whose responses changed as they must not. */
  routes_failed: string[];
  client_changes: { change: string; requests: string[] }[];
}

export interface AppVerification {
  /** Absent if the app could not be run. */
  naturality?: AppNaturality;
  diagnostics: Diagnostic[];
  /** The end of the output of an app that did not start, or crashed. */
  output?: string;
}

export function findingsOf(observed: Observed, digest: string): AppVerification {
  const { verdicts, responses, inspection } = observed;
  const violations = grouped(verdicts, ({ violation }) => violation);
  const skips = grouped(verdicts, ({ skipped }, step) => !step.isAnonymous && skipped);
  const diagnostics = [
    ...violations.map(([message, names]) => {
      const remedy = 'Find the standard that does it, and exclude the path in its applies_to.';
      return diagnostic('verify/naturality', undefined, `${listed(names, 3)}: ${message}`, remedy);
    }),
    ...failedProbes(inspection, "See whether the app's own code undoes what the standard does."),
    ...skips.map(([reason, names]) => {
      const message = `${listed(names, 3)} could not be compared: ${reason}.`;
      const remedy =
        "The app's own response there is not verified, so cover it in the app's tests.";
      return diagnostic('verify/not-compared', undefined, message, remedy);
    }),
  ];

  const namesWhere = (test: (verdict: Verdict, step: Step) => unknown): string[] => [
    ...new Set([...verdicts].filter(([step, each]) => test(each, step)).map(([{ name }]) => name)),
  ];
  const failed = namesWhere(({ violation }) => violation);
  const covered = namesWhere(({ skipped }, step) => {
    const response = responses.get(step);
    const isSuccess = response && 'status' in response && response.status < 400;
    return isSuccess && !skipped && !failed.includes(step.name);
  });
  const missed = namesWhere(
    (_, { name, kind }) => kind !== 'unknown' && !covered.includes(name) && !failed.includes(name),
  );
  if (missed.length > 0) {
    const message = `No request succeeded on both sides for ${listed(missed)}.`;
    const remedy = 'Record requests that do, and give them with --requests FILE.har.';
    diagnostics.push(diagnostic('verify/not-reached', undefined, message, remedy));
  }
  const naturality: AppNaturality = {
    status: hasErrors(diagnostics) ? 'failed' : 'passed',
    requests: verdicts.size,
    routes_covered: covered,
    routes_not_reached: missed,
    routes_failed: failed,
    client_changes: grouped(verdicts, ({ changes }) => changes).map(([change, requests]) => ({
      change,
      requests,
    })),
    // A failure's reason quotes a response, which does not belong in a committed file.
    probes: inspection.probes.map(({ reason, ...probe }) =>
      probe.status === 'not_tried' ? { ...probe, reason } : probe,
    ),
    standards_not_tried: inspection.standards_not_tried,
    digest,
  };
  const output = [...verdicts.values()].find((verdict) => verdict.output)?.output;
  return { naturality, diagnostics, output };
}

/** Each text, with the names of the requests that have it. */
function grouped(
  verdicts: Observed['verdicts'],
  textsOf: (verdict: Verdict, step: Step) => string[] | string | false | undefined,
): [string, string[]][] {
  const groups = new Map<string, Set<string>>();
  for (const [step, verdict] of verdicts) {
    for (const text of [textsOf(verdict, step) || []].flat()) {
      groups.set(text, (groups.get(text) ?? new Set<string>()).add(step.name));
    }
  }
  return [...groups].map(([text, names]) => [text, [...names]]);
}
