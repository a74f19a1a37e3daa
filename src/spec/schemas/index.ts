import { apiSchema } from './api.js';
import { effectsSchema } from './effects.js';
import { transformationsSchema } from './transformations.js';

/** Published as `schemas/NAME.schema.json`. */
export const specSchemas = {
  transformations: transformationsSchema,
  effects: effectsSchema,
  api: apiSchema,
};

export type SchemaName = keyof typeof specSchemas;
