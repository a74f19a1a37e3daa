// Prints `verify --app` and `verify --url`. Any text here may come from the app or the service.
import type { VerifyAppOptions } from '../commands/verify-app.js';
import type { VerifyUrlOptions, VerifyUrlResult } from '../commands/verify-url.js';
import { listed } from '../diagnostics/listed.js';
import { printable } from '../diagnostics/render.js';
import { count, tally, type Terminal } from './terminal.js';

type Probed = Pick<VerifyUrlResult, 'probes' | 'standards_not_tried'>;

const MAX_NAMED = 5;

export async function runVerifyUrl(terminal: Terminal, options: VerifyUrlOptions): Promise<void> {
  const { verifyUrl } = await import('../commands/verify-url.js');
  const result = await verifyUrl(options);
  terminal.exitCode = result.ok ? 0 : 1;
  terminal.report(result.diagnostics);
  const lines = [...probeLines(result), `${options.url}: ${probeTally(result)}.`];
  terminal.print(lines.map(printable));
}

export async function runVerifyApp(terminal: Terminal, options: VerifyAppOptions): Promise<void> {
  const { verifyApp } = await import('../commands/verify-app.js');
  const { ok, naturality, diagnostics, output, diff } = await verifyApp(options);
  const print = (lines: string[]): void => terminal.print(lines.map(printable));
  terminal.exitCode = ok ? 0 : 1;
  terminal.report(diagnostics);
  if (output) print(["The app's output ends with:", ...indented(output.split('\n')), '']);
  if (diff) terminal.out.write(diff);
  const failure = `The verification of the app failed: ${tally(diagnostics)}.`;
  if (!naturality) return print([failure]);

  const { requests, routes_covered: covered, routes_not_reached: missed } = naturality;
  const changes = naturality.client_changes.flatMap(({ change, requests: names }) => [
    change,
    `  ${listed(names, MAX_NAMED)}`,
  ]);
  const reached = `${covered.length} of ${count(covered.length + missed.length, 'route')} reached`;
  print([
    ...(changes.length > 0 ? ['What clients will see change:', ...indented(changes), ''] : []),
    ...probeLines(naturality),
    ok
      ? `The app is verified: ${count(requests, 'request')}, ${reached}; ${probeTally(naturality)}.`
      : failure,
  ]);
}

/** One line for the probes of a standard that ended alike. */
function probeLines({ probes, standards_not_tried: untried }: Probed): string[] {
  const groups = new Map<string, { head: string; names: string[]; tail: string }>();
  for (const { standard, name, status, reason } of probes) {
    const head = `${status.replace('_', ' ').padEnd(9)}  ${standard}`;
    const tail = status === 'not_tried' ? `. ${reason}` : '';
    const { names = [] } = groups.get(head + tail) ?? {};
    groups.set(head + tail, { head, names: [...names, name], tail });
  }
  const lines = [...groups.values()].map(
    ({ head, names, tail }) => `${head}: ${listed(names, 3)}${tail}`,
  );
  return [
    'Probes:',
    ...indented(lines),
    '',
    ...(untried.length > 0 ? [`Standards not tried: ${untried.join(', ')}.`] : []),
  ];
}

function probeTally({ probes }: Probed): string {
  const having = (status: string): number => probes.filter((each) => each.status === status).length;
  return `${count(having('passed'), 'probe')} passed, ${having('failed')} failed, ${having('not_tried')} not tried`;
}

function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
