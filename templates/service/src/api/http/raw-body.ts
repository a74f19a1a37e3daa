export { rawBodyOf } from '../../engine/http/raw-body.js';
