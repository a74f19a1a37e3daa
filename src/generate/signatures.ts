import { COMMON_ERRORS } from '../model/api/resource-operations.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { bodyTypes, outputType, type BodyTypes } from './body-types.js';
import { customOperationsOf } from './groups.js';
import { parentsType } from './resources.js';
import { typeOf } from './schema-types.js';
import { sectionSchema, sectionsOf } from './sections.js';
import { unionOf } from './text.js';

const INPUT = { namespace: 'types.', defaultsApplied: true, indent: 6 };
const IMPORTED_NAME =
  /CodedError(?=<)|ErrorByCode(?=\[)|(?<![.\w])(RawBody|Download)\b|(resources|types)(?=\.)/g;

/** Comments and string literals, in which a name such as `types.` is only text. */
const SPEC_TEXT = /\/\*\*[^]*?\*\/|(['"])(?:\\.|(?!\1).)*\1/g;

/** The view for the types of the user's custom operations. */
export function signaturesView(service: Service): object {
  const ownCodes = new Set(
    service.errorTypes.flatMap(({ variants }) => variants.map(({ code }) => code)),
  );
  const operations = customOperationsOf(service.operations).map((operation) => {
    const declared = operation.errors.filter(
      (code) => !COMMON_ERRORS.includes(code) || ownCodes.has(code),
    );
    const own = declared.filter((code) => ownCodes.has(code));
    const builtIn = declared.filter((code) => !ownCodes.has(code));
    const errors = [
      ...(own.length > 0 ? [`ErrorByCode[${unionOf(own)}]`] : []),
      ...(builtIn.length > 0 ? [`CodedError<${unionOf(builtIn)}>`] : []),
    ];
    const body =
      operation.rawBody === 'alone'
        ? undefined
        : operation.body && bodyTypes(operation.body, INPUT);
    return {
      id: operation.id,
      summary: operation.summary,
      input: inputOf(operation, body),
      bodyChoice: body?.choice ?? '',
      output: outputType(operation),
      error: errors.join(' | ') || 'never',
    };
  });
  const types = operations
    .flatMap((each) => [...Object.values(each.input), each.bodyChoice, each.output, each.error])
    .join('\n')
    .replace(SPEC_TEXT, '');
  const uses = Object.fromEntries(types.match(IMPORTED_NAME)?.map((name) => [name, true]) ?? []);
  return { operations, example: operations[0]?.id, uses };
}

function inputOf(
  { access, parameters, implementation, rawBody }: Operation,
  body: BodyTypes | undefined,
): Record<string, string> {
  const input: Record<string, string> = {
    caller: access === 'public' ? 'Caller | undefined' : 'Caller',
  };
  for (const [section, here] of sectionsOf(parameters)) {
    const schema = sectionSchema(here, ({ required }) => required);
    input[section] = typeOf(schema, INPUT);
  }
  Object.assign(input, body?.members, rawBody && { rawBody: 'globalThis.Buffer' });
  const within = implementation.kind === 'custom' ? implementation.within : undefined;
  if (within) input.row = `resources.${within.type}Row`;
  if (within?.parent) input.parents = parentsType(within, 'resources.');
  return input;
}
