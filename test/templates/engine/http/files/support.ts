import { builtProject } from '../../../../support/build.js';

const api = `
resources:
  Box:
    fields: { label: { type: string, default: '' } }
operations:
  put_file:
    route: PUT /boxes/{box_id}/file
    within: Box
    body: { format: binary, contentMediaType: 'image/*, application/json', maxLength: 3000 }
    output: { type: { type: string }, hash: { type: string } }
  attach:
    route: POST /boxes/{box_id}/files
    within: Box
    body:
      cover: { type: string, format: binary, contentMediaType: application/pdf, maxLength: 3000 }
      pages: { type: array, items: { format: binary }, maxItems: 2, optional: true }
      copies: { type: integer, default: 1 }
    output: { box: Box, copies: { type: integer }, files: { type: array } }
  get_file:
    route: GET /boxes/{box_id}/file
    within: Box
    query: { name: { type: string, default: '' }, type: { type: string, default: '' } }
    output: { format: binary, contentMediaType: 'image/png, text/plain' }
  echo:
    route: POST /echo
    body: { format: binary, maxLength: 1000000000 }
    output: { format: binary }
  echo_form:
    route: POST /echo-form
    body: { file: { format: binary, maxLength: 1000000000 } }
    output: { format: binary }
`;

const operation = (id: string, name: string, code: string) => [
  `operations/${id.replace('_', '-')}.ts`,
  `import { ok, type CustomOperation } from '../../domain/index.js';
${code.includes('hashOf') ? "import { hashOf } from '../hash.js';" : ''}
export const ${name}: CustomOperation<'${id}'> = async (_env, input) => ok(${code});`,
];

const custom = Object.fromEntries([
  [
    'hash.ts',
    `import { createHash } from 'node:crypto';
export async function hashOf(file: File): Promise<string> {
  return createHash('sha256').update(Buffer.from(await file.arrayBuffer())).digest('hex');
}`,
  ],
  operation('put_file', 'putFile', '{ type: input.body.type, hash: await hashOf(input.body) }'),
  operation(
    'attach',
    'attach',
    `{ box: input.row, copies: input.body.copies, files: await Promise.all(
      [input.body.cover, ...(input.body.pages ?? [])].map(async (it) => [it.name, await hashOf(it)]),
    ) }`,
  ),
  operation('get_file', 'getFile', "{ body: Buffer.from('bytes'), ...input.query }"),
  operation('echo', 'echo', 'input.body'),
  operation('echo_form', 'echoForm', 'input.body.file'),
]);

export async function filesService(standards: (string | object)[]): Promise<string> {
  return (await builtProject({ standards, api, custom })).service();
}
