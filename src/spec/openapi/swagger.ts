import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { entryOf, isContainer, isRecord, type Container, type Mapping } from '../../json.js';
import { positionOf, setEntry, type Position } from '../reader/positions.js';

/** The converter is asynchronous and logs on its own, so it runs in a child process. */
const CONVERT = `
const swagger = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
const options = { direct: true, text: '-', patch: true, warnOnly: true, resolveInternal: true, refSiblings: 'preserve' };
require(process.argv[1]).convertObj(swagger, options).then(
  (openapi) => process.stdout.write(JSON.stringify({ openapi })),
  (error) => process.stdout.write(JSON.stringify({ failure: error.message })),
);`;

/** For each OpenAPI key, the Swagger keys that it comes from. */
const FORMER_KEYS: Record<string, string[]> = {
  openapi: ['swagger'],
  servers: ['basePath', 'host'],
  components: ['definitions', 'securityDefinitions'],
  schemas: ['definitions'],
  securitySchemes: ['securityDefinitions'],
  requestBody: ['parameters'],
  content: ['schema'],
};

const FORM_STYLES: Record<string, string> = {
  csv: 'form',
  ssv: 'spaceDelimited',
  pipes: 'pipeDelimited',
};

/** Converts a linked Swagger 2.0 document to OpenAPI 3.0, or returns the error message. */
export function fromSwagger(swagger: Mapping, root: Position): Mapping | string {
  const converter = createRequire(import.meta.url).resolve('swagger2openapi');
  // Shared parameters and responses are already inlined.
  const input = JSON.stringify({ ...swagger, parameters: undefined, responses: undefined });
  const { stdout, stderr, error } = spawnSync(
    process.execPath,
    ['--input-type=commonjs', '--eval', CONVERT, converter],
    { input, encoding: 'utf8', maxBuffer: Infinity },
  );
  if (!stdout) return error?.message ?? stderr.trim();
  const { openapi, failure } = JSON.parse(stdout) as { openapi?: Mapping; failure?: string };
  if (!openapi) return failure ?? '';
  copyPositions(openapi, swagger, root, []);
  return openapi;
}

/**
 * Copies source positions from the Swagger document to the converted values. `original` is the
 * nearest Swagger node known to contain them, and `shared` are the parameters of its path.
 */
function copyPositions(
  converted: unknown,
  original: unknown,
  outer: Position,
  shared: Mapping[],
): void {
  if (!isContainer(converted) || !isContainer(original)) return;
  const parameters = [...parametersOf(original), ...shared];
  for (const [key, value] of Object.entries(converted)) {
    const former = formerKey(key, value, original);
    const position = (former === undefined ? undefined : positionOf(original, former)) ?? outer;
    setEntry(converted, key, value, position);
    if (key === 'requestBody' && isRecord(value) && 'content' in value) {
      const fields = parameters.filter((each) => each.in === 'formData');
      keepListFormats(value.content, fields);
      const form = {
        properties: Object.fromEntries(fields.map((each) => [String(each.name), each])),
      };
      copyPositions(value, parameters.find((each) => each.in === 'body') ?? form, position, []);
    } else {
      const isMoved =
        former === undefined || (former !== key && /^(components|content)$/.test(key));
      copyPositions(value, isMoved ? original : entryOf(original, former), position, parameters);
    }
  }
}

function formerKey(key: string, value: unknown, original: Container): string | undefined {
  if (Array.isArray(original) && isRecord(value) && 'in' in value) {
    const isSame = (each: unknown): boolean =>
      entryOf(each, 'name') === value.name && entryOf(each, 'in') === value.in;
    return String(original.findIndex(isSame));
  }
  if (Object.hasOwn(original, key)) return key;
  const formers = Object.hasOwn(FORMER_KEYS, key) ? FORMER_KEYS[key] : undefined;
  if (formers) return formers.find((each) => Object.hasOwn(original, each));
  // The converter replaces characters that a name may not have with _.
  const letters = (name: string): string => name.replace(/[^A-Za-z0-9]/g, '');
  return Object.keys(original).find((each) => letters(each) === letters(key));
}

function parametersOf(parent: unknown): Mapping[] {
  const list = entryOf(parent, 'parameters');
  return Array.isArray(list) ? list.filter(isRecord) : [];
}

/** The converter drops the `collectionFormat` of form fields. */
function keepListFormats(content: unknown, fields: readonly Mapping[]): void {
  const lists = fields.filter((each) => each.type === 'array');
  const encoding = lists.flatMap(({ name, collectionFormat = 'csv' }) => {
    const style = FORM_STYLES[String(collectionFormat)];
    return style ? [[String(name), { style, explode: false }] as const] : [];
  });
  if (encoding.length === 0 || !isRecord(content)) return;
  for (const media of Object.values(content).filter(isRecord)) {
    media.encoding = Object.fromEntries(encoding);
  }
}
