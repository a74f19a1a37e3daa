// Every place where a key may stand, read from the specs' JSON Schemas.
import { fieldDefinitions } from '../../../src/spec/schemas/field.js';
import { specSchemas, type SchemaName } from '../../../src/spec/schemas/index.js';
import { standards } from '../../../src/standards/registry.js';

/** `path` has `*` for any name or index, and a standard's id for its entry. */
export interface Place {
  spec: SchemaName;
  path: string[];
  schema: any;
}

/** The keys that hold no further keys, and the maps of fields. */
function walk(spec: SchemaName, schema: any, path: string[]): Place[] {
  const below = schema.items ?? schema.additionalProperties;
  if (schema.properties) {
    return Object.entries({ ...schema.properties, ...schema.patternProperties }).flatMap(
      ([key, part]) => walk(spec, part, [...path, key.replace(/^\^(.*)/, '$1…')]),
    );
  }
  return below?.properties ? walk(spec, below, [...path, '*']) : [{ spec, path, schema }];
}

function forEachStandard(place: Place): Place[] {
  const [first, second, ...rest] = place.path;
  if (first === 'composition_order' && second!.startsWith('F_')) {
    return standards.map(({ id }) => ({ ...place, path: [...place.path, id] }));
  }
  if (first !== 'transformations') return [place];
  return standards.flatMap(({ id, config }) => {
    const path = [first, id, ...rest];
    if (rest[0] !== 'config') return [{ ...place, path }];
    return walk(place.spec, { properties: { style: {}, ...config } }, path);
  });
}

export const KEYS: Place[] = (Object.keys(specSchemas) as SchemaName[])
  .flatMap((spec) => walk(spec, specSchemas[spec], []))
  .flatMap(forEachStandard);

/** The keys whose value is a map of fields. */
export const FIELD_MAPS = KEYS.filter(({ schema }) =>
  /#\/\$defs\/(field|outputField)/.test(
    JSON.stringify((schema.else ?? schema).additionalProperties ?? ''),
  ),
);

export const FIELD_KEYWORDS = Object.keys(fieldDefinitions.field!.properties as object);
export const NESTED_KEYWORDS = Object.keys(fieldDefinitions.nested!.properties as object);
