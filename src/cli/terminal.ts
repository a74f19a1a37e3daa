import { styleText } from 'node:util';
import type { Diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { rebased } from '../diagnostics/rebase.js';
import { ordered, printable, renderText, type Paint } from '../diagnostics/render.js';

export interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
  hasColors?(): boolean;
}

/** Results go to `out`; progress, and the diagnostics of a writing command, go to `err`. */
export class Terminal {
  exitCode = 0;
  #showsProgress = false;
  #phase = '';

  constructor(
    readonly out: Stream = quietWhenClosed(process.stdout),
    readonly err: Stream = quietWhenClosed(process.stderr),
    /** For one of many projects: its path, with which the paths of its diagnostics then start. */
    readonly folder = '.',
  ) {}

  /** Replaces the progress line, or clears it if there is no `step`. Only on a terminal. */
  readonly progress = (step?: string): void => {
    if (!this.err.isTTY || process.env.TERM === 'dumb') return;
    // A line that wraps cannot be replaced.
    const line = step ? `${printable(step).slice(0, (this.err.columns || Infinity) - 2)}…` : '';
    if (step || this.#showsProgress) this.err.write(`\r\x1b[K${line}`);
    this.#showsProgress = step !== undefined;
  };

  /** For work that takes minutes. A log gets a line for each step, less the count after its comma. */
  readonly longProgress = (step: string): void => {
    if (this.err.isTTY && process.env.TERM !== 'dumb') return this.progress(step);
    const [phase = ''] = step.split(', ');
    if (phase !== this.#phase) this.err.write(`${printable(phase)}…\n`);
    this.#phase = phase;
  };

  print(lines: string[], stream = this.out): void {
    this.progress();
    stream.write(lines.map((line) => `${line}\n`).join(''));
  }

  report(diagnostics: readonly Diagnostic[], stream = this.err): void {
    const paint = painterFor(stream);
    this.print(
      ordered(diagnostics).map((each) => `${renderText(rebased(each, this.folder), paint)}\n`),
      stream,
    );
  }
}

export function painterFor(stream: Stream): Paint {
  const hasColors = stream.hasColors?.();
  return (style, text) => (hasColors ? styleText(style, text, { validateStream: false }) : text);
}

export function printJson(terminal: Terminal, value: object): void {
  terminal.print([JSON.stringify(value, null, 2)]);
}

/** Reports why a command stopped, and returns its exit code. */
export function printFailure(terminal: Terminal, { diagnostics, exitCode }: StdgenError): number {
  terminal.report(diagnostics);
  terminal.err.write(`${tally(diagnostics)}. Nothing was written.\n`);
  return exitCode;
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Such as `2 errors, 1 warning`. */
export function tally(diagnostics: readonly Diagnostic[]): string {
  return (['error', 'warning'] as const)
    .map((kind) => ({ kind, found: diagnostics.filter(({ severity }) => severity === kind) }))
    .filter(({ found }) => found.length > 0)
    .map(({ kind, found }) => count(found.length, kind))
    .join(', ');
}

/** `stdgen build --dry-run | head` closes the pipe early, which is not an error. */
function quietWhenClosed(stream: NodeJS.WriteStream): Stream {
  return stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}
