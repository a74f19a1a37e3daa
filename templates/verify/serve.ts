import type { RpcCall, RpcResult } from '../../src/verify/protocol.js';

/** Responds to the calls of the parent process. `close` runs when that lets go. */
export function serve(api: { close(): Promise<void> }): void {
  const handle = async ({ method, args }: RpcCall): Promise<RpcResult> => {
    try {
      return {
        value: await (Reflect.get(api, method) as (...args: unknown[]) => unknown)(...args),
      };
    } catch (error) {
      const { message = String(error), cause, constructor } = error as Error;
      if (constructor.name === 'CannotArrange') return {};
      return { error: cause instanceof Error ? `${message}: ${cause.message}` : message };
    }
  };
  process.on('message', (call: RpcCall) => {
    void handle(call).then((result) => process.send?.(result));
  });
  // The user's code may have left timers or connections that would keep the process alive.
  process.on('disconnect', () => void Promise.allSettled([api.close()]).then(() => process.exit()));
}
