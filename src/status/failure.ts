import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { TOOL_VERSION } from '../tool.js';

/** Whatever one of many projects throws becomes its own failure, so that the rest still run. */
export function failureOf(error: unknown): StdgenError {
  if (error instanceof StdgenError) return error;
  if (error instanceof Error && 'syscall' in error) {
    const remedy = 'Check the permissions there.';
    return new StdgenError([diagnostic('workspace/io', undefined, `${error.message}.`, remedy)], 1);
  }
  const message = `This is a bug in stdgen ${TOOL_VERSION}, not in your project: ${String(error)}`;
  const remedy = 'For the stack trace, run the command in this project alone.';
  return new StdgenError([diagnostic('status/crashed', undefined, message, remedy)], 1);
}

/** Undefined if `read` throws. For a part whose problems another step reports. */
export function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
