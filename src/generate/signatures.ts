import { COMMON_ERRORS } from '../model/api/resource-operations.js';
import type { Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { bodyTypes, outputType, RAW_BODY, type BodyTypes } from './body-types.js';
import { customOperationsOf } from './groups.js';
import { parentsType } from './resources.js';
import { typeOf } from './schema-types.js';
import { sectionSchema, sectionsOf } from './sections.js';
import { render } from './templates.js';
import { unionOf } from './text.js';

const INPUT = { namespace: 'types.', defaultsApplied: true, indent: 6 };
/** Comments and string literals, in which a name such as `types.` is only text. */
const SPEC_TEXT = /\/\*\*[^]*?\*\/|(['"])(?:\\.|(?!\1).)*\1/g;

/** The types of the functions that the user writes. */
export function signaturesFile(service: Service): string {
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
    const body = operation.body && bodyTypes(operation.body, INPUT);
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
    .flatMap(({ input, bodyChoice, output, error }) => [
      ...Object.values(input),
      bodyChoice,
      output,
      error,
    ])
    .join('\n')
    .replace(SPEC_TEXT, '');
  return render('src/domain/signatures.ts', {
    operations,
    uses: {
      codedError: types.includes('CodedError<'),
      errors: types.includes('ErrorByCode['),
      rawBody: types.includes(RAW_BODY),
      resources: types.includes('resources.'),
      types: types.includes('types.'),
    },
  });
}

function inputOf(
  { access, parameters, implementation }: Operation,
  body: BodyTypes | undefined,
): Record<string, string> {
  const input: Record<string, string> = {
    caller: access === 'public' ? 'Caller | undefined' : 'Caller',
  };
  for (const [section, here] of sectionsOf(parameters)) {
    const schema = sectionSchema(here, ({ required }) => required);
    input[section] = typeOf(schema, INPUT);
  }
  Object.assign(input, body?.members);
  const within = implementation.kind === 'custom' ? implementation.within : undefined;
  if (within) input.row = `resources.${within.schemas.row}Row`;
  if (within?.parent) input.parents = parentsType(within, 'resources.');
  return input;
}
