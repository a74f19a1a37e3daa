const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs `cleanUp` if the process is told to end. Returns the function that cancels this. */
export function onInterrupt(cleanUp: () => void): () => void {
  const cancel = (): void => {
    process.off('exit', cleanUp);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    cancel();
    cleanUp();
    // With no listener left, the signal ends the process as it would have.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  // The last to register goes first, so a process is stopped before its folder is deleted.
  process.prependListener('exit', cleanUp);
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  return cancel;
}
