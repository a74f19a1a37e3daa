// Plants mistakes in the templates' code, one at a time, and sees whether `verify` notices each.
// docs/verify.md has the method. It needs PostgreSQL and Redis on loopback.
import '../loopback/guard.cjs';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Command } from 'commander';
import fc from 'fast-check';
import { mutate } from './mutants.js';
import { scoreOf, summaryOf, type Result } from './score.js';
import { buildSubjects } from './subjects.js';
import { targets, TEMPLATES } from './targets.js';
import { Lane, type Baseline } from './trial.js';

const MAX_LANES = 4;

const flags = new Command('mutation')
  .option('--only <pattern>', 'the mutants whose area and file match', (text) => new RegExp(text))
  .option('--sample <count>', 'so many of them, at random', Number, Infinity)
  .option('--seed <number>', 'for the sample', Number, 1)
  .option('--subjects <names>', 'the services to run, by commas', (text) => text.split(','))
  .option(
    '--seconds <limit>',
    'a mutant survives once its checks have taken so long',
    Number,
    Infinity,
  )
  .option('--at-least <percent>', 'exit with 1 if fewer of those reached are caught', Number, 0)
  .option(
    '--out <file>',
    'each result, as JSON. The mutants that are caught in it are not run again',
  )
  .parse()
  .opts<{
    only?: RegExp;
    sample: number;
    seed: number;
    subjects?: string[];
    seconds: number;
    atLeast: number;
    out?: string;
  }>();

const matching = targets()
  .filter(({ area, file }) => flags.only?.test(`${area} ${file}`) ?? true)
  .flatMap(({ area, file, template }) => {
    const { mutants } = mutate(file, fs.readFileSync(path.join(TEMPLATES, template), 'utf8'));
    return mutants.map((mutant) => ({ ...mutant, area, template }));
  });
const size = Math.min(flags.sample, matching.length);
const [chosen = []] = fc.sample(fc.subarray(matching, { minLength: size, maxLength: size }), {
  seed: flags.seed,
  numRuns: 1,
  unbiased: true,
});
const earlier =
  flags.out && fs.existsSync(flags.out)
    ? (JSON.parse(fs.readFileSync(flags.out, 'utf8')) as Result[])
    : [];
const results = chosen.flatMap(
  ({ id, change }) =>
    earlier.find((each) => each.id === id && each.change === change && each.status === 'caught') ??
    [],
);
console.error(`${chosen.length} of ${matching.length} mutants`);

// Inside the repository, so that the services find its packages.
const root = path.resolve(import.meta.dirname, '../../.scratch');
fs.mkdirSync(root, { recursive: true });
const scratch = fs.mkdtempSync(path.join(root, 'mutation-'));
const lanes = Array.from(
  { length: Math.min(os.availableParallelism(), MAX_LANES) },
  () => new Lane(scratch),
);

async function inLanes<Item>(
  items: Item[],
  work: (lane: Lane, item: Item) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const drain = async (lane: Lane): Promise<void> => {
    for (const item of queue) await work(lane, item);
  };
  await Promise.all(lanes.map(drain));
}

try {
  const baselines: Baseline[] = [];
  await inLanes(await buildSubjects(scratch, targets(), flags.subjects), async (lane, subject) => {
    const own = await lane.measure(subject);
    baselines.push(...own);
    console.error(`${subject.name}: ${own.length} checks pass without a mutant`);
  });
  const left = chosen.filter(({ id }) => !results.some((each) => each.id === id));
  await inLanes(left, async (lane, mutant) => {
    const needsStart = lanes.some(({ atLoad }) => atLoad.has(mutant.id));
    results.push({
      ...mutant,
      ...(await lane.judge(mutant.id, baselines, flags.seconds * 1000, needsStart)),
    });
    if (flags.out) fs.writeFileSync(flags.out, JSON.stringify(results, null, 2));
  });
} finally {
  await Promise.all(lanes.map((lane) => lane.stop()));
  fs.rmSync(scratch, { recursive: true, force: true });
}

console.log(summaryOf(results).join('\n'));
if (!(scoreOf(results) >= flags.atLeast)) process.exitCode = 1;
