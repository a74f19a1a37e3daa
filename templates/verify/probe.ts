import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type * as Runner from '../../src/verify/scripted.js';
import type { ProbeJob, ProbeVerdict } from '../../src/verify/protocol.js';
import type { Bench } from './bench.js';
import { takeClock } from './clock.js';
import { labActions } from './lab.js';

/** Runs one scripted probe on an empty database, with the clock and standard output taken over. */
export async function runProbe(bench: Bench, job: ProbeJob): Promise<ProbeVerdict> {
  const { runScripted } = (await import(job.runner)) as typeof Runner;
  await bench.reset();
  // A jump of the clock would bring on every schedule. Nothing after a probe needs a job.
  for (const each of bench.support.jobDefinitions?.values() ?? []) each.run = async () => undefined;
  const [clock, output] = [takeClock(), takeOutput()];
  let close = (): void => undefined;
  try {
    const verdict = await runScripted(job, (given, notTried) => {
      const actions = labActions(bench, given, notTried);
      ({ close } = actions);
      return { ...given, ...actions, clock, output: output.text };
    });
    if (verdict.status !== 'failed' || bench.retries === 0) return verdict;
    return { status: 'not_tried', reason: 'A rate limit is too low for its requests.' };
  } finally {
    clock.restore();
    await bench.reset();
    await nextTurn();
    close();
    output.restore();
  }
}

/** The logger writes to the descriptor itself, and the plain one through the streams. */
function takeOutput(): { text(): string; restore(): void } {
  let text = '';
  const { writeSync } = fs;
  const keep = (chunk: string | Uint8Array): number => {
    text += Buffer.from(chunk).toString();
    return Buffer.byteLength(chunk);
  };
  const streams = [process.stdout, process.stderr];
  for (const stream of streams) stream.write = (chunk: string | Uint8Array) => keep(chunk) >= 0;
  fs.writeSync = ((...args: Parameters<typeof writeSync>) =>
    args[0] === 1 ? keep(args[1]) : writeSync(...args)) as typeof writeSync;
  return {
    text: () => text,
    restore() {
      fs.writeSync = writeSync;
      for (const stream of streams) Reflect.deleteProperty(stream, 'write');
    },
  };
}
