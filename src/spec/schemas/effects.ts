import { fieldDefinitions } from './field.js';
import {
  closed,
  descriptive,
  errorMessage,
  extendsKey,
  flag,
  listOf,
  ref,
  specFile,
  text,
} from './parts.js';

const notes = descriptive('description', 'traces_to', 'effects', 'monad_stack', 'kleisli_category');

const variant = closed(
  {
    ...notes,
    name: text('Such as NotFound.'),
    code: text(
      'The code that clients see. Defaults to project/not_found for ProjectError and NotFound.',
    ),
    http_status: { type: 'integer', minimum: 400, maximum: 599 },
    message: errorMessage,
    description: text('Used as the message when there is none.'),
    payload: {
      description: 'A map of fields, or the name of a type.',
      type: ['object', 'string', 'null'],
      additionalProperties: { if: { type: 'string' }, else: ref('field') },
    },
  },
  { required: ['name'] },
);

const setting = closed(
  {
    ...notes,
    name: text('Read from the environment variable of this name in upper case.'),
    type: { enum: ['String', 'Int', 'Float', 'Bool'] },
    default: { description: 'Without one, the service does not start until it is set.' },
    secret: flag('Its value is never shown.'),
    description: text(),
  },
  { required: ['name', 'type'] },
);

export const effectsSchema = specFile(
  'stdgen effects.yaml',
  {
    ...notes,
    extends: extendsKey,
    error_types: listOf(
      closed({ ...notes, id: text(), variants: listOf(variant) }, { required: ['id'] }),
      'The errors that the service can return.',
    ),
    environment_types: listOf(
      closed({ ...notes, id: text(), fields: listOf(setting) }, { required: ['id'] }),
      'Typed settings, validated at startup.',
    ),
  },
  { $defs: fieldDefinitions },
);
