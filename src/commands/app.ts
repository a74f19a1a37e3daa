import { planApply, planRemove, type StandardizedApp } from '../app/apply.js';
import { appFindings } from '../app/check.js';
import { locateApp, type EntryOption } from '../app/locate.js';
import { loadAppSpecs } from '../app/specs.js';
import { expiredWaivers } from '../check/waivers.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { assertNotInterrupted, write } from '../workspace/write.js';
import { runCheck, type CheckOptions, type CheckResult } from './check.js';
import type { WriteOptions } from './options.js';
import { inProject } from './project.js';
import { resultOf, type WriteResult } from './result.js';

export type AppOptions = WriteOptions & EntryOption;
export type AppResult = WriteResult & StandardizedApp;

/** Applies the standards of `specs/` to the hand-written app in the project folder. */
export function applyToApp(options: AppOptions = {}): Promise<AppResult> {
  return inProject(options, async (root) => {
    const written = await write(root, options, () => planApply(root, options));
    return { ...resultOf(written, options), ...written.app };
  });
}

/** Removes everything that `applyToApp` added. It needs no specs. */
export function removeFromApp(options: WriteOptions = {}): Promise<WriteResult> {
  return inProject(options, async (root) =>
    resultOf(await write(root, options, () => planRemove(root, options.force)), options),
  );
}

/** The CI gate for a hand-written app. Read-only. Problems are returned as diagnostics. */
export function checkApp(
  options: Omit<CheckOptions, 'at' | 'all'> & EntryOption = {},
): Promise<CheckResult> {
  return runCheck(options, (root) => {
    assertNotInterrupted(root);
    const loaded = loadAppSpecs(root);
    const app = locateApp(root, options);
    const findings = (): Diagnostic[] => [
      ...loaded.diagnostics,
      ...expiredWaivers(loaded.service),
      ...appFindings(root, app, loaded),
    ];
    return new Map([[app.entry, findings]]);
  });
}
