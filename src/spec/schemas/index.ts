import { apiSchema } from './api.js';
import { effectsSchema } from './effects.js';
import { specFile, text } from './parts.js';
import { transformationsSchema } from './transformations.js';

export const specSchemas = {
  transformations: transformationsSchema,
  effects: effectsSchema,
  api: apiSchema,
};

export type SchemaName = keyof typeof specSchemas;

/** Published as `schemas/NAME.schema.json`. */
export const fileSchemas = {
  ...specSchemas,
  stdgen: specFile(
    'stdgen.yaml',
    { out: text("The folder for the newest version's npm project, relative to the project folder.") },
    {},
  ),
};
