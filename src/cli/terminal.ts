import { styleText } from 'node:util';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { ordered, renderText, type Paint } from '../diagnostics/render.js';

export interface Stream {
  write(text: string): unknown;
  isTTY?: boolean;
  hasColors?(): boolean;
}

/** Results go to `out`; progress, and the diagnostics of a writing command, go to `err`. */
export class Terminal {
  exitCode = 0;
  #showsProgress = false;

  constructor(
    readonly out: Stream = quietWhenClosed(process.stdout),
    readonly err: Stream = quietWhenClosed(process.stderr),
  ) {}

  /** Replaces the progress line, or clears it if there is no `step`. Only on a terminal. */
  readonly progress = (step?: string): void => {
    if (!this.err.isTTY || process.env.TERM === 'dumb') return;
    if (step || this.#showsProgress) this.err.write(`\r\x1b[K${step ? `${step}…` : ''}`);
    this.#showsProgress = step !== undefined;
  };

  print(lines: string[], stream = this.out): void {
    this.progress();
    stream.write(lines.map((line) => `${line}\n`).join(''));
  }

  report(diagnostics: readonly Diagnostic[], stream = this.err): void {
    const paint: Paint | undefined = stream.hasColors?.()
      ? (style, text) => styleText(style, text, { validateStream: false })
      : undefined;
    this.print(
      ordered(diagnostics).map((each) => `${renderText(each, paint)}\n`),
      stream,
    );
  }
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
