// Takes OpenAPI documents the whole way: init, build, check, strict tsc, start, and one request to
// each operation. With no arguments, the documents are those of @readme/oas-examples.
import './loopback/guard.cjs';
import fs from 'node:fs';
import path from 'node:path';
import { check } from '../src/index.js';
import { builtFrom, corpus, exampleFile, REFUSED, stem } from '../test/support/openapi/corpus.js';
import { SCRATCH, type Project } from '../test/support/project.js';
import { start, transpile } from '../test/support/service.js';
import { typeErrors } from '../test/support/type-errors.js';
import { User } from '../test/support/users.js';

interface Described {
  requestBody?: { content: object };
  security: Record<string, string[]>[];
}

const KEY = 'a-key-for-this-trial-only';

/** What is wrong with the running service. A request makes it compile that operation's schemas. */
async function faultsWhenRunning(project: Project): Promise<string[]> {
  await transpile(project.service());
  const service = await start(project.service(), { API_KEYS: KEY });
  try {
    const { paths } = (await service.call('GET', '/openapi.json')).body as {
      paths: Record<string, Record<string, Described>>;
    };
    const takesKeys = project.read('specs/transformations.yaml').includes('type: apikey');
    const problems: string[] = [];
    for (const [template, item] of Object.entries(paths)) {
      for (const [key, { requestBody, security }] of Object.entries(item)) {
        // fetch refuses to send it.
        if (key === 'trace') continue;
        const scope = security.flatMap((each) => Object.values(each).flat()).join(' ');
        const [type] =
          key === 'get' || key === 'head' ? [] : Object.keys(requestBody?.content ?? {});
        const { status, code } = await service.call(
          key.toUpperCase(),
          template.replace(/\{.*?\}/g, '1'),
          {
            token: takesKeys ? KEY : User.issued(service, { scope }).token,
            ...(type && { headers: { 'content-type': type }, body: '{}' }),
          },
        );
        const isLost = status === 500 || code?.startsWith('route/') || status === 401;
        if (isLost) problems.push(`${key} ${template}: ${status} ${code}`);
      }
    }
    const logged = service.output.split('\n').find((line) => line.includes('"stack"'));
    return logged ? [...problems, logged.slice(0, 1000)] : problems;
  } finally {
    await service.stop();
  }
}

const given = process.argv.slice(2);
const documents = given.length > 0 ? given : corpus('json');
fs.mkdirSync(SCRATCH, { recursive: true });
const scratch = (process.env.STDGEN_TEST_SCRATCH = fs.mkdtempSync(path.join(SCRATCH, 'openapi-')));
const served: string[] = [];
const problems: string[] = [];
for (const name of documents) {
  const project = await builtFrom(given.length > 0 ? path.resolve(name) : exampleFile(name));
  if (typeof project === 'string') {
    console.log(`${name} is refused: ${project}`);
    if (REFUSED[stem(name)] !== project) problems.push(`${name}: an unexpected rejection`);
    continue;
  }
  const { diagnostics } = await check({ cwd: project.dir });
  const findings = diagnostics.filter(({ severity }) => severity === 'error');
  const found = [...findings.map(({ message }) => message), ...(await faultsWhenRunning(project))];
  problems.push(...found.map((problem) => `${name}: ${problem}`));
  served.push(project.service());
}
if (served.length > 0) problems.push(...typeErrors(served));

console.log(
  [
    ...problems,
    `${served.length} of ${documents.length} documents gave a service; ${problems.length} problems.`,
  ].join('\n'),
);
if (problems.length > 0) process.exitCode = 1;
else fs.rmSync(scratch, { recursive: true });
