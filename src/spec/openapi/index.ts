import path from 'node:path';
import { stringify } from 'yaml';
import { diagnostic, hasErrors, type Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Files } from '../../files.js';
import { entryOf, isRecord, type Mapping } from '../../json.js';
import { readDocument, type ReadDocument, type ReadResult } from '../reader/index.js';
import { SPEC_LIMITS } from '../reader/limits.js';
import { documentOf } from '../reader/positions.js';
import type { SpecSource } from '../source.js';
import type { SpecDocument } from '../types.js';
import { folded } from './fold.js';
import { OPENAPI, SWAGGER } from './grammar.js';
import { Linker } from './link.js';
import { NamedSchemas } from './named-schemas.js';
import { References } from './references.js';
import { fromSwagger } from './swagger.js';
import { checkConvertible } from './swagger-losses.js';
import type { OpenApiSpec } from './types.js';

export interface ReadOpenApi {
  document: SpecDocument<OpenApiSpec>;
  /** The document as one self-contained file. */
  bundle: { name: string; text: string };
  /** The text of each file that was read, by its path. */
  files: Files;
}

const LIMITS = { ...SPEC_LIMITS, bytes: 32 * 2 ** 20, aliasedValues: 1_000_000 };

/** Reads OpenAPI 3.0, 3.1 or Swagger 2.0, with the local files that it refers to. */
export function readOpenApi(
  source: SpecSource,
  file: string,
): { openapi?: ReadOpenApi; diagnostics: Diagnostic[] } {
  const { document: root, diagnostics } = readDocument(source, file, LIMITS);
  const openapi = root && linkDocument(root, file, source, diagnostics);
  return { openapi, diagnostics: folded(diagnostics) };
}

function linkDocument(
  root: ReadDocument,
  file: string,
  source: SpecSource,
  diagnostics: Diagnostic[],
): ReadOpenApi | undefined {
  const { data } = root;
  const isSwagger = /^2(\.0)?$/.test(String(entryOf(data, 'swagger')));
  if (!isRecord(data) || !(isSwagger || /^3(\.[01]([.-]|$)|$)/.test(String(data.openapi)))) {
    diagnostics.push(wrongVersion(root));
    return undefined;
  }
  const read = (other: string): ReadResult | undefined =>
    source.sizeOf(other) === undefined ? undefined : readDocument(source, other, LIMITS);
  const references = new References(file, root, diagnostics, read);
  link(data, root, references, diagnostics);
  if (hasErrors(diagnostics)) return undefined;

  const files: Files = new Map([...references.files].map(([at, each]) => [at, each?.text ?? '']));
  const isJson = path.posix.extname(file).toLowerCase() === '.json';
  const text = files.size === 1 ? root.text : serialize(data, isJson);
  const current = isSwagger ? convertSwagger(data, root, file, diagnostics) : data;
  return (
    current && {
      document: documentOf(current as unknown as OpenApiSpec, root.root),
      bundle: { name: isJson ? 'openapi.json' : 'openapi.yaml', text },
      files,
    }
  );
}

function link(data: Mapping, root: ReadDocument, references: References, into: Diagnostic[]): void {
  const [grammar, schemasPath] =
    'swagger' in data ? [SWAGGER, ['definitions']] : [OPENAPI, ['components', 'schemas']];
  const schemas = new NamedSchemas(data, references.rootFile, schemasPath);
  new Linker(grammar, references, schemas, into).link(data, root.root);
}

function convertSwagger(
  swagger: Mapping,
  root: ReadDocument,
  file: string,
  diagnostics: Diagnostic[],
): Mapping | undefined {
  diagnostics.push(...checkConvertible(swagger, root.root));
  if (hasErrors(diagnostics)) return undefined;
  const data = fromSwagger(swagger, root.root);
  if (typeof data === 'string') {
    const message = `The document cannot be converted to OpenAPI 3: ${data}.`;
    const remedy = 'Check it with a Swagger 2.0 validator.';
    diagnostics.push(diagnostic('openapi/invalid', root.locate(['swagger']), message, remedy));
    return undefined;
  }
  // Its warnings would repeat those of the original.
  const found: Diagnostic[] = [];
  link(data, root, new References(file, { ...root, data }, found), found);
  diagnostics.push(...found.filter(({ severity }) => severity === 'error'));
  return hasErrors(found) ? undefined : data;
}

function serialize(data: Mapping, isJson: boolean): string {
  if (isJson) return `${JSON.stringify(data, null, 2)}\n`;
  return stringify(data, { aliasDuplicateObjects: false, lineWidth: 0 });
}

function wrongVersion(root: ReadDocument): Diagnostic {
  const key = ['openapi', 'swagger'].find((each) => entryOf(root.data, each) !== undefined);
  const message = key
    ? `Version ${JSON.stringify(entryOf(root.data, key))} is not supported.`
    : 'The file does not say which version of OpenAPI it is.';
  const remedy = 'Start it with "openapi: 3.1.0", "openapi: 3.0.3" or "swagger: \'2.0\'".';
  return diagnostic('openapi/version', root.locate(key ? [key] : []), message, remedy);
}
