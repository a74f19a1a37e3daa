import { failureOf } from '../status/failure.js';
import type { Visit } from '../status/visit.js';
import { checkApp } from './app.js';
import { check, type CheckResult } from './check.js';

/** Checks one of many projects, as its kind needs. It never throws. */
export async function checkProject(project: Visit, all?: boolean): Promise<CheckResult> {
  const options = { cwd: project.dir, require: project.require };
  try {
    if (project.failure) throw project.failure;
    return await (project.kind === 'hand-written' ? checkApp(options) : check({ ...options, all }));
  } catch (error) {
    const { exitCode, diagnostics } = failureOf(error);
    return { ok: false, exitCode, checked: [], diagnostics };
  }
}
