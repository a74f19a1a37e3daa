/** The variables for a service whose clock shows `time` now, and runs on from there. */
export function shiftedClock(time: number | string) {
  return {
    NODE_OPTIONS: `--import=${new URL('shifted-clock.mjs', import.meta.url).href}`,
    CLOCK_OFFSET_MS: String(new Date(time).getTime() - Date.now()),
  };
}
