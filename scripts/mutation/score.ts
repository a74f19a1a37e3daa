import type { Mutant } from './mutants.js';
import type { Verdict } from './trial.js';

export interface Result extends Mutant, Verdict {
  area: string;
  template: string;
}

/** The percentage that was caught, of the mutants that a check reached. */
export function scoreOf(results: readonly Result[]): number {
  const reached = results.filter(({ status }) => status !== 'unreached');
  return (100 * reached.filter(({ status }) => status === 'caught').length) / reached.length;
}

/** Each mutant that was not caught, and then the counts by area. */
export function summaryOf(results: readonly Result[]): string[] {
  const missed = results
    .filter(({ status }) => status !== 'caught')
    .sort((one, other) => one.template.localeCompare(other.template) || one.line - other.line)
    .map(
      ({ status, template, line, change }) => `${status} templates/${template}:${line} ${change}`,
    );
  const countsOf = (name: string, some: readonly Result[]): string => {
    const counts = ['caught', 'survived', 'unreached'].map(
      (each) => `${some.filter(({ status }) => status === each).length} ${each}`,
    );
    return `${name}: ${counts.join(', ')}; ${scoreOf(some).toFixed(0)}% of those reached`;
  };
  const areas = [...new Set(results.map(({ area }) => area))].sort();
  const byArea = areas.map((name) =>
    countsOf(
      name,
      results.filter(({ area }) => area === name),
    ),
  );
  return [...missed, '', ...byArea, countsOf('all', results)];
}
