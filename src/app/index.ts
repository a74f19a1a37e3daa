export {
  applyToApp,
  checkApp,
  removeFromApp,
  type AppOptions,
  type AppResult,
} from '../commands/app.js';
export { initApp, type InitAppResult, type OwnPart } from './init.js';
