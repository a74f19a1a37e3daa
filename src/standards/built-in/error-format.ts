// What the `format` of error_handler means.
import { isDeepStrictEqual } from 'node:util';
import type { JsonSchema } from '../../json.js';
import { CodeModule } from '../code-module.js';
import type { ErrorFormat } from '../features.js';
import { Imported, type Problem, type Wiring } from '../standard.js';

const PROBLEM_MEMBERS: Record<string, JsonSchema> = {
  type: { type: 'string', format: 'uri-reference' },
  title: { type: 'string' },
  status: { type: 'integer' },
  detail: { type: 'string' },
  code: { type: 'string' },
  request_id: { type: 'string' },
  errors: { type: 'array', items: {} },
};

const PROBLEM: ErrorFormat = {
  kind: 'problem',
  schema: { type: 'object', properties: PROBLEM_MEMBERS, required: Object.keys(PROBLEM_MEMBERS) },
  formatter: new Imported('problem', 'middleware/error-handler/problem.ts'),
  mediaType: 'application/problem+json',
};

/** Undefined for the envelope. */
export function formatOf(format: string | CodeModule): ErrorFormat | undefined {
  if (!(format instanceof CodeModule)) return format === 'problem' ? PROBLEM : undefined;
  const { contentMediaType, ...schema } = format.schemas.schema as JsonSchema;
  return {
    kind: 'custom',
    schema,
    formatter: new Imported('formatter', format.file, 'default'),
    mediaType: String(contentMediaType ?? 'application/json'),
    codeHeader: 'X-Error-Code',
  };
}

export function formatWirings(format: ErrorFormat | undefined): Wiring[] {
  if (!format) return [];
  const { formatter, mediaType, codeHeader } = format;
  const options = { formatter, mediaType, codeHeader };
  return [
    { file: 'error-handler/format.ts', factory: 'errorFormat', takesPlatform: true, options },
  ];
}

/** A formatter's schema is its contract, so other changes to its file are compatible. */
export function changesContract(before: unknown, after: unknown): boolean {
  const contractOf = (format: unknown): unknown =>
    format instanceof CodeModule ? format.schemas : format;
  return !isDeepStrictEqual(contractOf(before), contractOf(after));
}

export function formatProblems(format: ErrorFormat | undefined): Problem[] {
  if (!format || /^application\/([a-z\d.-]+\+)?json$/.test(format.mediaType)) return [];
  const message = "The contentMediaType of the formatter's schema is not JSON.";
  const remedy = 'Use application/json, or a type such as application/problem+json.';
  return [{ code: 'standard/invalid-config', path: ['format'], message, remedy }];
}
