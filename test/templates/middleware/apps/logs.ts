import { onTestFinished, vi } from 'vitest';

/** Returns a function for the lines that an app without the logging standard has logged so far. */
export function watchLog(): () => any[] {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return () => log.mock.calls.map(([line]) => JSON.parse(line));
}
