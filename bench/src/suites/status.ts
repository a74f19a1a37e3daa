import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { fleet, serviceFolder } from '../support/fleet.js';
import { folderWith, REPO, STDGEN } from '../support/project.js';
import { medians, printTable, progress, ratio } from '../support/rounds.js';
import { run } from '../support/run.js';

const SERVICES = 100;
const ONE_CHECK = 'check, a service of middle size';

/** Peak memory mostly shows when the collector runs, so this looks at what it cannot free. */
const PRINT_LIVE_HEAP = `
  import { status } from '${pathToFileURL(path.join(REPO, 'dist/index.js'))}';
  const onProgress = () => (gc(), console.log(process.memoryUsage().heapUsed / 2 ** 20));
  await status({ onProgress });
  onProgress();`;

export async function statusSuite(): Promise<void> {
  progress(`Building ${SERVICES} services`);
  const root = folderWith('fleet', fleet(SERVICES));
  await run(root, STDGEN, 'build', '--recursive');

  const results = await medians({
    [ONE_CHECK]: () => run(path.join(root, serviceFolder(4)), STDGEN, 'check'),
    'status, 10 services': () => run(root, STDGEN, 'status', 'team0'),
    [`status, ${SERVICES} services`]: () => run(root, STDGEN, 'status'),
  });
  printTable(
    ['Work', 'Seconds', 'Against check', 'CPU seconds', 'Peak memory, MB'],
    Object.entries(results).map(([name, { seconds, cpuSeconds, megabytes }]) => {
      return [name, seconds, ratio(seconds, results[ONE_CHECK].seconds), cpuSeconds, megabytes];
    }),
  );

  const args = ['--expose-gc', '--input-type=module', '--eval', PRINT_LIVE_HEAP];
  const output = execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  // The first line is from before the search, and the second from before the first service.
  const heaps = output.trim().split('\n').slice(1).map(Number);
  printTable(
    ['Services done', 'Live heap, MB'],
    [10, 25, 50, 75, SERVICES].map((done) => [done, heaps[done] ?? NaN]),
  );
}
