export { adopt, type AdoptOptions, type AdoptResult } from './commands/adopt.js';
export {
  applyToApp,
  checkApp,
  removeFromApp,
  type AppOptions,
  type AppResult,
} from './commands/app.js';
export { applyStandards, build, genCode, regenerate, removeStandards } from './commands/build.js';
export type { BuildResult, RegenerateResult } from './commands/build.js';
export { check, type CheckOptions, type CheckResult } from './commands/check.js';
export { diff, type DiffOptions } from './commands/diff.js';
export { init, type InitOptions } from './commands/init.js';
export { initApp, type InitAppOptions, type InitAppResult } from './commands/init-app.js';
export {
  initStandard,
  type InitStandardOptions,
  type InitStandardResult,
} from './commands/init-standard.js';
export { migration, type MigrationOptions, type MigrationResult } from './commands/migration.js';
export type * from './commands/options.js';
export type { BuiltVersion } from './pipeline/plan-build.js';
export type { FileChange, WriteResult } from './commands/result.js';
export { status, type StatusOptions } from './commands/status.js';
export { verify, type VerifyOptions, type VerifyResult } from './commands/verify.js';
export { verifyApp, type VerifyAppOptions, type VerifyAppResult } from './commands/verify-app.js';
export { verifyUrl, type VerifyUrlOptions, type VerifyUrlResult } from './commands/verify-url.js';
export type { Code } from './diagnostics/catalogue.js';
export { StdgenError, type Diagnostic, type Location } from './diagnostics/diagnostic.js';
export type { ApiChange, ApiDiff } from './diff/change.js';
export type { Report } from './report/report.js';
export type * from './status/types.js';
