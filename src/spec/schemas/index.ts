import { standards } from '../../standards/registry.js';
import { apiSchema } from './api.js';
import { effectsSchema } from './effects.js';
import { specFile, text } from './parts.js';
import { standardSchema } from './standard.js';
import { transformationsSchemaFor } from './transformations.js';

export const specSchemas = {
  transformations: transformationsSchemaFor(standards),
  effects: effectsSchema,
  api: apiSchema,
};

export type SchemaName = keyof typeof specSchemas;

export const fileSchemas = {
  ...specSchemas,
  standard: standardSchema,
  stdgen: specFile(
    'stdgen.yaml',
    {
      out: text("The folder for the newest version's npm project, relative to the project folder."),
    },
    {},
  ),
};

/** Published as `schemas/NAME.schema.json`. An editor cannot know an organisation's standards. */
export function editorSchemas(): typeof fileSchemas {
  return { ...fileSchemas, transformations: transformationsSchemaFor(standards, true) };
}
