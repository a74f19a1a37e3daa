import { SERVICE_DIR } from '../files.js';
import { fileName } from '../model/names.js';

/** Relative to the npm project. */
export const LIFECYCLE_FILE = 'src/custom/lifecycle.ts';
export const USER_HOOKS_FILE = 'src/custom/hooks/user.ts';

/** The user's file for a custom operation, relative to the version's folder. */
export function operationFile(id: string): string {
  return `${SERVICE_DIR}/src/custom/operations/${fileName(id)}.ts`;
}

/** Whether an operation's file still returns the scaffold's `notImplemented()`. */
export function isUnimplemented(text: string): boolean {
  return /^\s*return err\(notImplemented\(\)\)/m.test(text);
}
