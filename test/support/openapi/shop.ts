import fs from 'node:fs';
import { build } from '../../../src/index.js';
import { fileName, identifier } from '../../../src/model/names.js';
import { projectWith } from '../build.js';
import type { Project } from '../project.js';
import { transpile } from '../service.js';
import { modelOf } from './support.js';

export const SHOP = fs.readFileSync(new URL('shop.yaml', import.meta.url), 'utf8');

/** The other operations answer with their id and their input. */
const BODIES: Record<string, string> = {
  putItem: `
    const { pin, ...fields } = input.body;
    const body = { ...fields, id: 7, stamp: 's', pin, hash: 'secret' };
    if (body.name === 'same') return ok({ status: 204 });
    if (body.name === 'moved') return ok({ status: 303, headers: { Location: '/there' } });
    if (body.name === 'unpaid') return err({ code: 'shop/unpaid' });
    const headers = { Location: '/items/7', 'X-Sizes': [4, 6], 'X-Undeclared': 'no' };
    return body.name === 'new' ? ok({ status: 201, headers, body }) : ok({ status: 200, body });`,
  addPet: `
    if (input.body.kind === 'Dog') input.body.bark.toUpperCase();
    // @ts-expect-error Only a dog barks.
    if (input.body.kind === 'cat') void input.body.bark;
    return ok(input.body);`,
  mirror: 'return ok(input.body as { onlyRequired: 1; constructor: string });',
  order: `
    const seen = async (file: Blob) => [file.type, Buffer.from(await file.arrayBuffer()).toString('hex')];
    if (input.mediaType === 'image/*') return ok({ body: await seen(input.body) });
    if (input.mediaType !== 'multipart/form-data') return ok(input);
    const { photo, scans, ...rest } = input.body;
    const files = [...(photo ? [photo] : []), ...(scans ?? [])];
    return ok({ body: rest, files: await Promise.all(files.map(async (file) => [file.name, ...(await seen(file))])) });`,
  report: `
    async function* rows() {
      if (input.query.broken) throw new Error('no rows');
      yield 'size\\n';
      yield Buffer.from('4\\n');
    }
    return input.headers.Accept === 'text/csv'
      ? ok({ status: 200, mediaType: 'text/csv', body: rows() })
      : ok({ status: 200, mediaType: 'application/json', body: [4] });`,
  logo: "return ok(new Blob([new Uint8Array([0, 255, 1])], { type: 'image/png' }));",
};

function operationFile(id: string): [string, string] {
  const body = BODIES[id] ?? `return ok({ id: '${id}', ...input });`;
  return [
    `operations/${fileName(id)}.ts`,
    `import { err, ok, type CustomOperation } from '../../domain/index.js';
    export const ${identifier(id)}: CustomOperation<'${id}'> = async (_env, input) => { ${body} };`,
  ];
}

/** A service that uses everything that is supported, with every operation but one written. */
export async function builtShop(): Promise<Project> {
  const ids = modelOf(SHOP).service.operations.map(({ id }) => id);
  const project = projectWith({
    standards: [
      'auth',
      { id: 'validation', config: { max_body_bytes: 4096 } },
      { id: 'response_format', applies_to: { exclude: ['addPet'] } },
    ],
    effects: {
      error_types: [{ id: 'ShopError', variants: [{ name: 'Unpaid', http_status: 402 }] }],
    },
    custom: Object.fromEntries(ids.filter((id) => id !== 'unwritten').map(operationFile)),
  });
  project.write('specs/openapi.yaml', SHOP);
  await build({ cwd: project.dir });
  await transpile(project.service());
  return project;
}
