import type { JsonSchema } from '../../json.js';
import { typesOf } from '../schema/build.js';

const NUMBER_FORMATS = ['int32', 'int64', 'float', 'double'];

/** JSON Schema ignores these for a value of any other type. */
const KEYWORDS_BY_TYPE = {
  string: 'minLength maxLength pattern',
  number: 'minimum maximum exclusiveMinimum exclusiveMaximum multipleOf',
  array: 'items prefixItems unevaluatedItems contains minItems maxItems uniqueItems',
  object: `properties patternProperties additionalProperties unevaluatedProperties propertyNames
    required dependentRequired dependentSchemas minProperties maxProperties`,
};

const TYPE_BY_KEYWORD = new Map(
  Object.entries(KEYWORDS_BY_TYPE).flatMap(([type, keywords]) =>
    keywords.split(/\s+/).map((keyword) => [keyword, type]),
  ),
);

/** Each has an effect only together with one of these. */
const NEEDS = new Map([
  ['if', ['then', 'else']],
  ['then', ['if']],
  ['else', ['if']],
  ['minContains', ['contains']],
  ['maxContains', ['contains']],
]);

/** Each applies only to members that the other keyword has not evaluated. */
const COVERED_BY = new Map([
  ['unevaluatedItems', 'items'],
  ['unevaluatedProperties', 'additionalProperties'],
]);

/** The keywords of one schema that JSON Schema's own rules ignore, each with the reason. */
export function ignoredKeywords(schema: JsonSchema): [keyword: string, reason: string][] {
  return Object.keys(schema).flatMap((keyword) => {
    const reason = whyIgnored(keyword, schema);
    return reason ? [[keyword, reason]] : [];
  });
}

function whyIgnored(keyword: string, schema: JsonSchema): string | undefined {
  const types = typesOf(schema.properties ? { type: 'object', ...schema } : schema);
  const formatType = NUMBER_FORMATS.includes(schema.format ?? '') ? 'number' : 'string';
  const wanted = keyword === 'format' ? formatType : TYPE_BY_KEYWORD.get(keyword);
  if (wanted === 'number' && schema.scale !== undefined && keyword !== 'multipleOf')
    return undefined;
  const fits = (type: string): boolean => wanted === (type === 'integer' ? 'number' : type);
  if (wanted && types.length > 0 && !types.some(fits)) {
    return `it is for the type ${wanted}, and this is ${types.join(' or ')}`;
  }
  const partners = NEEDS.get(keyword);
  if (partners?.every((each) => !(each in schema))) {
    return `it needs "${partners.join('" or "')}" beside it`;
  }
  const cover = COVERED_BY.get(keyword);
  return cover && cover in schema ? `${cover} leaves nothing for it` : undefined;
}
