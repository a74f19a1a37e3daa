export { applyToApp, removeFromApp, type AppOptions, type AppResult } from './apply.js';
export { checkApp } from './check.js';
export { initApp, type InitAppResult, type OwnPart } from './init.js';
