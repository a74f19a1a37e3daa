import { isRecord, type JsonSchema } from '../../json.js';
import { takesVariable, WITH_VARIABLES } from '../../standards/deferred.js';
import type { Standard } from '../../standards/standard.js';
import { closed, descriptive, extendsKey, flag, listOf, ref, specFile, text } from './parts.js';
import { wordOrList, type Schema } from './parts.js';

const notes = descriptive(
  'kind',
  'note',
  'description',
  'components',
  'naturality',
  'source_functor',
  'target_functor',
);

const selection = wordOrList(
  ['all', 'io_morphisms'],
  'all, io_morphisms, or a list of operation ids and paths with * wildcards.',
);

const variable = {
  description: '${NAME} or ${NAME:-default}, which is read from the environment at start.',
  type: 'string',
  pattern: WITH_VARIABLES,
};

/** The schema of a config key, widened to take a variable wherever one is allowed. */
function orVariable(schema: JsonSchema, key: string, fixed?: string[]): Schema {
  const { description, default: fallback, items, properties, additionalProperties } = schema;
  const widened = {
    ...schema,
    items: isRecord(items) ? orVariable(items, key, fixed) : items,
    properties: properties && eachOrVariable(properties, `${key}.`, fixed),
    ...(isRecord(additionalProperties) && {
      additionalProperties: orVariable(additionalProperties, key, fixed),
    }),
  };
  if (!takesVariable(schema, key, fixed)) return widened;
  return { description, default: fallback, if: ref('variable'), else: widened };
}

function eachOrVariable(keys: Standard['config'], above: string, fixed?: string[]): Schema {
  return Object.fromEntries(
    Object.entries(keys).map(([key, schema]) => [key, orVariable(schema, above + key, fixed)]),
  );
}

function configOf({ id, summary, config, fixed }: Standard): Schema {
  const properties = { ...descriptive('style'), ...eachOrVariable(config, '', fixed) };
  return {
    if: { properties: { id: { const: id } }, required: ['id'] },
    then: {
      properties: {
        config: closed(properties, { type: ['object', 'null'], description: summary }),
      },
    },
  };
}

function entryOf(known: readonly Standard[], anyId: boolean): Schema {
  const id = { enum: known.map((standard) => standard.id) };
  return closed(
    {
      ...notes,
      id: text('The standard.'),
      enabled: { ...flag(), default: true },
      config: { type: ['object', 'null'] },
      applies_to: closed({
        ...descriptive('functors', 'note', 'description'),
        include: selection,
        morphisms: { ...selection, description: 'The same as include.' },
        exclude: listOf(text(), 'Operation ids and paths with * wildcards.'),
      }),
      locked: flag('A spec that extends this one cannot weaken the standard without a waiver.'),
      overridable: listOf(text(), 'With locked: the config keys that may still be changed.'),
      waiver: closed(
        {
          reason: {
            ...text('Why this entry may break a lock.'),
            pattern: '\\S',
            examples: ['Signed by the sender'],
          },
          until: text('The last day, as YYYY-MM-DD. After it, check fails.'),
        },
        { required: ['reason', 'until'] },
      ),
    },
    {
      required: ['id'],
      // A disabled entry may be meant for another tool, so its id and config are not checked.
      if: { properties: { enabled: { const: false } }, required: ['enabled'] },
      else: {
        properties: { id: anyId ? { anyOf: [id, text('A standard of your own.')] } : id },
        allOf: known.map(configOf),
      },
    },
  );
}

/** The schema for a spec that knows these standards. `anyId` lets others pass unchecked. */
export function transformationsSchemaFor(known: readonly Standard[], anyId = false): Schema {
  return specFile(
    'stdgen transformations.yaml',
    {
      ...notes,
      ...descriptive('validation'),
      extends: extendsKey,
      standards: listOf(text(), "The folders of the organisation's own standards, from this file."),
      transformations: listOf(entryOf(known, anyId), 'Which standards apply, and where.'),
      composition_order: closed({
        ...descriptive('note', 'description'),
        F_api: listOf(text(), 'Standards from outer to inner, for requests.'),
        F_persist: listOf(text(), 'Standards from outer to inner, for storage calls.'),
      }),
    },
    { $defs: { variable } },
  );
}
