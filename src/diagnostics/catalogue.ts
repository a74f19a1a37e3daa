import { appCodes } from './codes/app.js';
import { checkCodes } from './codes/check.js';
import { configCodes } from './codes/config.js';
import { markerCodes } from './codes/marker.js';
import { migrationCodes } from './codes/migration.js';
import { modelCodes } from './codes/model.js';
import { openapiCodes } from './codes/openapi.js';
import { specCodes } from './codes/spec.js';
import { verifyCodes } from './codes/verify.js';
import { workspaceCodes } from './codes/workspace.js';

/** Every diagnostic the tool can report. A code never changes once it is released. */
export const catalogue = {
  ...specCodes,
  ...modelCodes,
  ...configCodes,
  ...openapiCodes,
  ...migrationCodes,
  ...workspaceCodes,
  ...markerCodes,
  ...appCodes,
  ...checkCodes,
  ...verifyCodes,
};

export type Code = keyof typeof catalogue;
