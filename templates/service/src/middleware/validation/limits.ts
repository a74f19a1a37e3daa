// Ajv reports either one error or all of them, and all can cost far more than the input's size.
// These changes to its generated code bound that cost. They never change whether a value is valid.
import { _, Name, type CodeKeywordDefinition, type KeywordCxt } from 'ajv';
import type { Ajv2020 } from 'ajv/dist/2020.js';
import { MAX_DEPTH } from '../../engine/http/json-body.js';
import { MAX_KEY_LENGTH, MAX_PROBLEMS } from '../../engine/http/problems.js';

/** A union reports several errors for one problem. */
export const MAX_ERRORS = 4 * MAX_PROBLEMS;

/** The count of errors so far, in Ajv's generated code. */
const ERRORS = new Name('errors');
/** How that code turns a key into a step of an error's path. */
const ESCAPE_KEY = /(\w+)\.replace\(\/~\/g, "~0"\)\.replace\(\/\\\/\/g, "~1"\)/g;

const LOOPS = [
  'items',
  'unevaluatedItems',
  'patternProperties',
  'propertyNames',
  'additionalProperties',
  'unevaluatedProperties',
];

export function limitErrors(ajv: Ajv2020): void {
  // Ajv escapes a key again for each value below it, however long it is. `self` is the instance.
  Object.assign(ajv, { escapeKey });
  ajv.opts.code.process = (code) => code.replace(ESCAPE_KEY, 'self.escapeKey($1)');

  for (const keyword of LOOPS) {
    wrap(ajv, keyword, (cxt, generate) => {
      const stopIfFull = (): void => {
        cxt.gen.if(_`${ERRORS} - ${cxt.errsCount} >= ${MAX_ERRORS}`, () => cxt.gen.break());
      };
      // Below `not` and `if`, Ajv stops at the first error by itself.
      if (cxt.allErrors) {
        cxt.subschema = followedBy(cxt.subschema.bind(cxt), stopIfFull);
        // These two report a forbidden key themselves, from inside their loop.
        if (/^(additional|unevaluated)Properties$/.test(keyword)) {
          cxt.error = followedBy(cxt.error.bind(cxt), stopIfFull);
        }
      }
      generate();
    });
  }

  // An item that does not match is no error, so none is kept for it.
  wrap(ajv, 'contains', (cxt, generate) => {
    cxt.subschema = followedBy(cxt.subschema.bind(cxt), () => cxt.reset());
    generate();
  });

  // `maxLength` is what keeps a slow pattern cheap. It counts code points, of up to two units each.
  for (const keyword of ['pattern', 'format']) {
    wrap(ajv, keyword, ({ gen, data, allErrors, parentSchema }, generate) => {
      const maxLength: unknown = parentSchema.maxLength;
      if (allErrors && typeof maxLength === 'number') {
        gen.if(_`!(${data}.length > ${2 * maxLength})`, generate);
      } else generate();
    });
  }
}

const recentKeys = new Map<string, string>();

/** Keeps one character more than an error shows, so that the key is still marked as truncated. */
function escapeKey(key: string): string {
  const short = key.slice(0, MAX_KEY_LENGTH + 1);
  if (!/[~/]/.test(short)) return short;
  const known = recentKeys.get(short);
  if (known) return known;
  if (recentKeys.size > MAX_DEPTH) recentKeys.clear();
  // A slice would keep the whole key in memory.
  const copy = structuredClone(short);
  const escaped = copy.replaceAll('~', '~0').replaceAll('/', '~1');
  recentKeys.set(copy, escaped);
  return escaped;
}

function wrap(
  ajv: Ajv2020,
  keyword: string,
  around: (cxt: KeywordCxt, generate: () => void) => void,
): void {
  // Each instance of Ajv has its own copy of the definition.
  const definition = ajv.getKeyword(keyword) as CodeKeywordDefinition;
  const { code } = definition;
  definition.trackErrors = true;
  definition.code = (cxt, ruleType) => around(cxt, () => code(cxt, ruleType));
}

function followedBy<Args extends unknown[], Result>(
  first: (...args: Args) => Result,
  then: () => void,
): (...args: Args) => Result {
  return (...args) => {
    const result = first(...args);
    then();
    return result;
  };
}
