import { spawnSync } from 'node:child_process';

const PRINT_USAGE = 'console.error("usage",JSON.stringify(process.resourceUsage()))';
const REPORT_USAGE = `data:text/javascript,process.on("exit",()=>${PRINT_USAGE})`;

export type Cost = { seconds: number; megabytes: number };

/** Runs Node with these arguments to its end, and measures the whole process. */
export async function run(cwd: string, ...args: string[]): Promise<Cost & { cpuSeconds: number }> {
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_USAGE, ...args], {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
  const usage = JSON.parse(/^usage (.*)/m.exec(stderr)?.[1] ?? '{}') as NodeJS.ResourceUsage;
  const cpuSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { seconds, cpuSeconds, megabytes: usage.maxRSS / 1024 };
}
