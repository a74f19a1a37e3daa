export { envFor } from '../../engine/http/env-for.js';
