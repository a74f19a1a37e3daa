// Swagger features that the converter would change silently.
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { isRecord, type Mapping } from '../../json.js';
import { documentOf, type Position } from '../reader/positions.js';
import { METHOD_KEYS } from './types.js';

const LIST_KEYWORDS = 'collectionFormat items minItems maxItems uniqueItems default enum'.split(
  ' ',
);

/**
 * Reports what OpenAPI 3 cannot express in a linked Swagger document. Such lists become strings.
 */
export function checkConvertible(swagger: Mapping, root: Position): Diagnostic[] {
  return membersOf(swagger.paths).flatMap((item) => {
    const operations = METHOD_KEYS.map((method) => item[method]).filter(isRecord);
    const values = [
      ...[item, ...operations].flatMap(({ parameters }) => membersOf(parameters)),
      ...operations
        .flatMap(({ responses }) => membersOf(responses))
        .flatMap(({ headers }) => membersOf(headers)),
    ];
    return [
      ...values.filter(isUnsplittable).map((list) => makeText(list, root)),
      ...operations.flatMap((operation) => secondBody(item, operation, root)),
    ];
  });
}

/** OpenAPI 3 has spaces and pipes only in a query or a form, and tabs nowhere. */
function isUnsplittable({ type, collectionFormat, in: where }: Mapping): boolean {
  const isFormLike = where === 'query' || where === 'formData';
  const lost = isFormLike ? ['tsv'] : ['tsv', 'ssv', 'pipes'];
  return type === 'array' && lost.includes(String(collectionFormat));
}

function makeText(list: Mapping, root: Position): Diagnostic {
  const found = diagnostic(
    'openapi/unchecked',
    documentOf(list, root).locate(['collectionFormat']),
    `The service has no ${String(list.collectionFormat)} lists here, so your function receives this one as text, and its items are not checked.`,
    'Use csv, or split and join the text in your function.',
  );
  for (const keyword of LIST_KEYWORDS) Reflect.deleteProperty(list, keyword);
  list.type = 'string';
  return found;
}

function secondBody(item: Mapping, operation: Mapping, root: Position): Diagnostic[] {
  const [first, ...others] = [item, operation]
    .flatMap(({ parameters }) => membersOf(parameters))
    .filter((each) => each.in === 'body' || each.in === 'formData');
  const second = others.find(
    (each) => each.in !== first?.in || (each.in === 'body' && each.name !== first?.name),
  );
  if (!second) return [];
  const location = documentOf(second, root).locate(['in']);
  const remedy = 'Keep one body parameter, or only formData ones.';
  return [diagnostic('openapi/invalid', location, 'The operation already has a body.', remedy)];
}

/** The mappings in a list or a map. */
function membersOf(container: unknown): Mapping[] {
  return Object.values(container ?? {}).filter(isRecord);
}
