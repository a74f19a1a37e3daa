import { destination, type DestinationStream } from 'pino';

export interface LogOutput extends DestinationStream {
  flush(): void;
}

let output: LogOutput | undefined;

/**
 * Standard output, written once for each turn of the event loop. Under load that is one system call
 * for many lines, and yet no line waits on a timer. What is left at an exit or a crash is written.
 */
export function standardOutput(): LogOutput {
  if (output) return output;
  const target = destination({ dest: 1, sync: true });
  let pending = '';
  let exiting = false;
  const flush = (): void => {
    const lines = pending;
    pending = '';
    if (lines) target.write(lines);
  };
  process.once('exit', () => {
    exiting = true;
    flush();
  });
  output = {
    flush,
    write(line) {
      if (!pending) setImmediate(flush);
      pending += line;
      if (exiting) flush();
    },
  };
  return output;
}
