const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);

export type Figures = Record<string, number>;

/** Runs the contenders in turn, round after round, so that a drift of the machine hits all alike. */
export async function medians<Name extends string, Result extends Figures>(
  contenders: Record<Name, () => Promise<Result>>,
): Promise<Record<Name, Result>> {
  const entries = Object.entries<() => Promise<Result>>(contenders);
  const results = new Map(entries.map(([name]) => [name, [] as Result[]]));
  for (let round = 1; round <= ROUNDS; round++) {
    for (const [name, measure] of entries) {
      progress(`Round ${round} of ${ROUNDS}: ${name}`);
      results.get(name)?.push(await measure());
    }
  }
  progress('');
  const medianOf = (runs: Result[]): Figures =>
    Object.fromEntries(
      Object.keys(runs[0] ?? {}).map((key) => [key, median(runs.map((run) => run[key] ?? NaN))]),
    );
  return Object.fromEntries([...results].map(([name, runs]) => [name, medianOf(runs)])) as Record<
    Name,
    Result
  >;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

export function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

export function printTable(head: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number): string =>
    typeof value === 'string' ? value : value.toLocaleString('en', { maximumSignificantDigits: 3 });
  const lines = [head, head.map(() => '---'), ...rows].map(
    (row) => `| ${row.map(cell).join(' | ')} |`,
  );
  console.log(`\n${lines.join('\n')}`);
}

export function ratio(value: number, base: number): string {
  return `${(value / base).toFixed(2)}×`;
}
