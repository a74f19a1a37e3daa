/** A JSON Schema for a spec file. */
export type Schema = Record<string, unknown>;

export const text = (description?: string): Schema => ({ type: 'string', description });
export const flag = (description?: string): Schema => ({ type: 'boolean', description });
export const ref = (name: string): Schema => ({ $ref: `#/$defs/${name}` });
export const listOf = (items: Schema, description?: string): Schema => ({
  type: 'array',
  description,
  items,
});
export const mapOf = (values: Schema, description?: string): Schema => ({
  type: 'object',
  description,
  additionalProperties: values,
});

/** A mapping with these keys and no others. */
export function closed(properties: Record<string, unknown>, rest: Schema = {}): Schema {
  return { type: 'object', properties, additionalProperties: false, ...rest };
}

/** Keys that other tools write, with any value. */
export function descriptive(...keys: string[]): Record<string, Schema> {
  return Object.fromEntries(keys.map((key) => [key, { description: 'Has no effect.' }]));
}

/** One of `words`, or a list of text. `if` gives one error where `anyOf` would give several. */
export function wordOrList(words: string[], description: string): Schema {
  return {
    description,
    type: ['string', 'array'],
    items: text(),
    if: { type: 'string' },
    then: { enum: words },
  };
}

export const extendsKey: Schema = {
  description: 'A file, folder or installed package to extend, or a list in which later ones win.',
  type: ['string', 'array'],
  items: text(),
};

export const errorMessage: Schema = {
  description: 'Text with {placeholders} from the payload, or a map of such texts by language.',
  type: ['string', 'object'],
  additionalProperties: text(),
  minProperties: 1,
};

export function specFile(title: string, properties: Record<string, unknown>, rest: Schema): Schema {
  const version = { description: 'The version of this format.', enum: ['1.0', '1', 1] };
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title,
    ...closed({ $schema: text(), version, ...properties }, rest),
  };
}
