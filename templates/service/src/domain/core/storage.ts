// Data migrations that stdgen 0.2 wrote import this path, and they are never rewritten.
export type { Row } from '../../engine/resources/storage.js';
