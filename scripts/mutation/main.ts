// Plants mistakes in the templates' code, one at a time, and sees whether `verify` notices each.
// docs/mutation.md has the method. It needs PostgreSQL and Redis on loopback.
import '../loopback/guard.cjs';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { mutate } from './mutants.js';
import { buildSubjects } from './subjects.js';
import { targets, TEMPLATES } from './targets.js';
import { Lane, type Baseline, type Verdict } from './trial.js';

const { values: flags } = parseArgs({
  options: {
    sample: { type: 'string' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
    subjects: { type: 'string' },
    seconds: { type: 'string', default: '6' },
    out: { type: 'string', default: '.scratch/mutation.json' },
    skip: { type: 'string' },
  },
});

const root = path.resolve(import.meta.dirname, '../../.scratch');
fs.mkdirSync(root, { recursive: true });
const scratch = fs.mkdtempSync(path.join(root, 'mutation-'));
const all = targets().flatMap(({ area, file, template }) =>
  mutate(file, fs.readFileSync(path.join(TEMPLATES, template), 'utf8')).mutants.map((each) => ({
    ...each,
    area,
    template,
  })),
);
const done: Record<string, Verdict> = flags.skip
  ? Object.fromEntries(
      JSON.parse(fs.readFileSync(flags.skip, 'utf8'))
        .filter((each: Verdict) => each.status === 'caught')
        .map((each: Verdict & { id: string }) => [each.id, each]),
    )
  : {};
const matching = all.filter(({ id }) => new RegExp(flags.only).test(id));
const size = Math.min(Number(flags.sample ?? Infinity), matching.length);
const [chosen = []] = fc.sample(fc.subarray(matching, { minLength: size, maxLength: size }), {
  seed: Number(flags.seed),
  numRuns: 1,
});
console.error(`${chosen.length} of ${all.length} mutants`);

const lanes = Array.from(
  { length: Math.min(os.availableParallelism(), 4) },
  () => new Lane(scratch),
);
async function inLanes<Item>(
  items: Item[],
  work: (lane: Lane, item: Item) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  await Promise.all(
    lanes.map(async (lane) => {
      for (const item of queue) await work(lane, item);
    }),
  );
}

try {
  const baselines: Baseline[] = [];
  await inLanes(
    await buildSubjects(scratch, targets(), flags.subjects?.split(',')),
    async (lane, subject) => {
      const own = await lane.measure(subject);
      baselines.push(...own);
      console.error(
        `${subject.name}: ${own.length} checks pass, ${Math.round(own.reduce((s, e) => s + e.milliseconds, 0) / 1000)} s`,
      );
    },
  );
  const results: object[] = [];
  await inLanes(chosen, async (lane, mutant) => {
    const needsStart = lanes.some(({ atLoad }) => atLoad.has(mutant.id));
    const start = Date.now();
    const verdict =
      done[mutant.id] ??
      (await lane.judge(mutant.id, baselines, Number(flags.seconds) * 1000, needsStart));
    results.push({ ...mutant, ...verdict, ms: Date.now() - start });
    fs.writeFileSync(flags.out, JSON.stringify(results));
  });
} finally {
  await Promise.all(lanes.map((lane) => lane.stop()));
  fs.rmSync(scratch, { recursive: true, force: true });
}
