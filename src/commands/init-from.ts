import path from 'node:path';
import { hasErrors, StdgenError } from '../diagnostics/diagnostic.js';
import { ordered } from '../diagnostics/render.js';
import { badUsage } from '../diagnostics/stop.js';
import type { Files } from '../files.js';
import { credentialOf } from '../model/openapi/security.js';
import { relativePath } from '../paths.js';
import { readOpenApi, type ReadOpenApi } from '../spec/openapi/index.js';
import type { OpenApiSpec } from '../spec/openapi/types.js';
import { diskSource, memorySource } from '../spec/source.js';
import type { Folder } from '../workspace/folder.js';
import { SPECS_DIR } from '../workspace/project.js';

const SPEC_NAME = /^(transformations|effects|api|openapi)\.(ya?ml|json)$/i;

/** Starter specs around an OpenAPI document, by their names in `specs/`. */
export function specsFrom(
  from: string,
  project: Folder,
  starterSpec: (name: string) => string,
): Files {
  const source = diskSource(project.projectDir, SPECS_DIR);
  const absolute = path.resolve(project.projectDir, from);
  const file = relativePath(project.projectDir, absolute);
  if (source.sizeOf(file) === undefined) {
    const remedy = 'Name a local file, starting at the project folder. Nothing is ever fetched.';
    throw badUsage(`There is no file ${from}.`, remedy);
  }
  const { openapi, diagnostics } = readOpenApi(source, file);
  if (!openapi || hasErrors(diagnostics)) throw new StdgenError(ordered(diagnostics), 2);

  const header = onlyKeyHeader(openapi.document.data);
  const auth = header ? `{ type: apikey, header: ${JSON.stringify(header)} }` : '{ type: jwt }';
  const transformations = starterSpec('openapi/transformations.yaml');
  return new Map([
    ['transformations.yaml', transformations.replace('{ type: jwt }', () => auth)],
    ['effects.yaml', starterSpec('openapi/effects.yaml')],
    ...copiesOf(openapi, file),
  ]);
}

/** Copies the document's files as they are, or bundles them if their paths would not fit `specs/`. */
function copiesOf({ files, bundle }: ReadOpenApi, root: string): Files {
  const others = [...files]
    .filter(([file]) => file !== root)
    .map(([file, text]) => [path.posix.relative(path.posix.dirname(root), file), text] as const);
  const copies = new Map([[bundle.name, files.get(root) ?? ''], ...others]);
  const fits =
    others.length > 0 &&
    !others.some(([name]) => name.startsWith('../') || SPEC_NAME.test(name)) &&
    readOpenApi(memorySource(copies, SPECS_DIR), `${SPECS_DIR}/${bundle.name}`).openapi;
  return fits ? copies : new Map([[bundle.name, bundle.text]]);
}

/** The header of the document's API key, unless the document also has a token scheme. */
function onlyKeyHeader({ components }: OpenApiSpec): string | undefined {
  const schemes = Object.values(components?.securitySchemes ?? {});
  if (schemes.some((scheme) => !['key', undefined].includes(credentialOf(scheme))))
    return undefined;
  return schemes.find((scheme) => credentialOf(scheme) === 'key')?.name;
}
