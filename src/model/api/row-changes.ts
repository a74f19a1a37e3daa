// What PUT and PATCH accept beyond their published schemas, given the row that is stored.
import { isRecord, type JsonSchema } from '../../json.js';
import { isAbsent } from '../content.js';
import type { Operation } from '../operation.js';
import { nullable, objectOf, typesOf, without, withoutDefault } from '../schema/build.js';
import { everySchemaIn, mapSubschemas } from '../schema/walk.js';
import type { Field, Resource } from '../service.js';
import { mustBeSent, patchSchema, valueSchema } from './fields.js';
import { ROW_FIELDS } from './stored-fields.js';

export const MERGE_PATCH = 'application/merge-patch+json';

/** Any value passes validation. The service then compares it with the stored one. */
const UNCHANGED: JsonSchema = { readOnly: true };

const ALWAYS_APPLY = ['properties', 'items', 'allOf'];
const MAY_APPLY = `anyOf oneOf then else dependentSchemas prefixItems additionalProperties
  patternProperties unevaluatedProperties`.split(/\s+/);

export interface ChangeSchemas {
  /** For the body as it is sent. */
  schema: JsonSchema;
  /** Replaces `schema` for a merge patch, if some field can be an object. */
  mergePatch?: JsonSchema;
  /** For the body after its stored writeOnly members are restored, if some field has any. */
  restored?: JsonSchema;
}

/** Undefined unless the operation is the PUT or the PATCH of a resource. */
export function changeSchemasOf({ implementation }: Operation): ChangeSchemas | undefined {
  if (implementation.kind !== 'resource') return undefined;
  const { action, resource } = implementation;
  const { fields } = resource;
  if (action === 'update') {
    const schema = bodySchema(resource, withoutDefault);
    return { schema, mergePatch: canMerge(resource) ? mergePatchOf(schema) : undefined };
  }
  if (action !== 'replace') return undefined;
  const required = fields.filter((field) => mustBeSent(field) && !field.readOnly);
  const whole = bodySchema(resource, (schema) => schema, required);
  const hidesMembers = fields.some(({ schema }) =>
    everySchemaIn(schema).some((part) => part !== schema && part.writeOnly),
  );
  return {
    schema: withWriteOnlyOptional(whole),
    restored: hidesMembers ? bodySchema(resource, withoutDefault) : undefined,
  };
}

/** The published schema of a resource's merge patch, if it differs from that of a plain PATCH. */
export function mergePatchSchemaOf({ implementation }: Operation): JsonSchema | undefined {
  if (implementation.kind !== 'resource' || implementation.action !== 'update') return undefined;
  const { resource } = implementation;
  return canMerge(resource) ? mergePatchOf(patchSchema(resource.fields)) : undefined;
}

function bodySchema(
  { fields, parent }: Resource,
  adjust: (schema: JsonSchema) => JsonSchema,
  required: readonly Field[] = [],
): JsonSchema {
  const own = fields.map((field): [string, JsonSchema] => [
    field.name,
    field.readOnly ? UNCHANGED : adjust(withReadOnlyAllowed(valueSchema(field))),
  ]);
  const given = [...ROW_FIELDS, ...(parent ? [parent.idParam] : [])];
  return objectOf(
    Object.fromEntries([...own, ...given.map((name) => [name, UNCHANGED] as const)]),
    required.map(({ name }) => name),
  );
}

/**
 * The service identifies a readOnly member by name, so one that is writable in another branch is
 * still rejected.
 */
function withReadOnlyAllowed(schema: JsonSchema, field = schema, isBranch = false): JsonSchema {
  return mapSubschemas(schema, (part, keyword, name = '') => {
    if (keyword === 'properties' && part.readOnly) {
      const isWritable = ({ properties = {} }: JsonSchema): boolean =>
        Object.hasOwn(properties, name) && !properties[name]?.readOnly;
      return isBranch && everySchemaIn(field).some(isWritable) ? { not: {} } : UNCHANGED;
    }
    if (ALWAYS_APPLY.includes(keyword)) return withReadOnlyAllowed(part, field, isBranch);
    if (MAY_APPLY.includes(keyword)) return withReadOnlyAllowed(part, field, true);
    return without(part, 'readOnly');
  });
}

/** A writeOnly value that is left out keeps its stored value, so it needs no default either. */
function withWriteOnlyOptional(schema: JsonSchema): JsonSchema {
  const loose = mapSubschemas(schema, (part, keyword) => {
    if (part.writeOnly) return withoutDefault(part);
    // These select a branch by its required properties, so leave them unchanged.
    return ['oneOf', 'if', 'not'].includes(keyword) ? part : withWriteOnlyOptional(part);
  });
  const required = schema.required?.filter((name) => !schema.properties?.[name]?.writeOnly);
  return required ? { ...loose, required } : loose;
}

function canMerge({ fields }: Resource): boolean {
  return fields.some(({ schema, readOnly }) => !readOnly && mayBeObject(schema));
}

/** Converts a body's schema for a merge patch. A top-level field accepts null only if nullable. */
function mergePatchOf(body: JsonSchema): JsonSchema {
  return mapSubschemas(body, partial);
}

/** The schema of a patch before it is merged: each member is optional, and null removes it. */
function partial(schema: JsonSchema): JsonSchema {
  if (schema.readOnly || isAbsent(schema) || !mayBeObject(schema)) return withoutDefault(schema);
  const { type, description, properties, additionalProperties, patternProperties } = schema;
  const member = (part: JsonSchema): JsonSchema =>
    isAbsent(part) ? part : nullable(partial(part));
  const hasOthers = isRecord(additionalProperties) && !patternProperties;
  return mapSubschemas(
    {
      ...(type && { type }),
      ...(description && { description }),
      ...(properties && { properties }),
      ...(hasOthers && { additionalProperties }),
    },
    member,
  );
}

function mayBeObject(schema: JsonSchema): boolean {
  const types = typesOf(schema);
  return types.length === 0 || types.includes('object');
}
