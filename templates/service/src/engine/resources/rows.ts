export { get, list } from './read-rows.js';
export { change, create, remove } from './write-rows.js';
