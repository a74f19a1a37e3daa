import { appCodes } from './codes/app.js';
import { checkCodes } from './codes/check.js';
import { configCodes } from './codes/config.js';
import { lockCodes } from './codes/lock.js';
import { markerCodes } from './codes/marker.js';
import { migrationCodes } from './codes/migration.js';
import { modelCodes } from './codes/model.js';
import { openapiCodes } from './codes/openapi.js';
import { runningCodes } from './codes/running.js';
import { specCodes } from './codes/spec.js';
import { standardCodes } from './codes/standard.js';
import { statusCodes } from './codes/status.js';
import { verifyCodes } from './codes/verify.js';
import { workspaceCodes } from './codes/workspace.js';

/** Every diagnostic the tool can report. A code never changes once it is released. */
export const catalogue = {
  ...specCodes,
  ...modelCodes,
  ...configCodes,
  ...standardCodes,
  ...lockCodes,
  ...openapiCodes,
  ...migrationCodes,
  ...workspaceCodes,
  ...markerCodes,
  ...appCodes,
  ...checkCodes,
  ...verifyCodes,
  ...runningCodes,
  ...statusCodes,
};

export type Code = keyof typeof catalogue;
