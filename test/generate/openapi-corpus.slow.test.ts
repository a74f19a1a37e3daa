import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { generateService } from '../../src/generate/index.js';
import { builtFrom, corpus, exampleFile, REFUSED, stem } from '../support/openapi/corpus.js';
import { modelOf } from '../support/openapi/support.js';
import { Project } from '../support/project.js';
import { typeErrors } from '../support/type-errors.js';

/** The files that an API's operations and schemas decide. */
const OF_THE_API =
  /^gen\/typescript\/src\/(api\/(contracts|handlers)|domain\/(types|signatures|operations)|custom\/operations)/;

const DOMAIN_INDEX = 'gen/typescript/src/domain/index.ts';

// scripts/try-openapi.ts also builds, checks and starts each; that takes too long for every run.
test('each example document gives a service that passes strict tsc, or a justified error', async () => {
  const host = (await builtFrom(exampleFile('3.0/json/petstore.json'))) as Project;
  const rejected: Record<string, string> = {};
  const services: string[] = [];
  for (const name of corpus('json')) {
    const { service, diagnostics } = modelOf(fs.readFileSync(exampleFile(name), 'utf8'));
    const error = diagnostics.find(({ severity }) => severity === 'error');
    if (error) {
      rejected[stem(name)] = error.message;
      continue;
    }
    services.push(name);
    const { generated, scaffolds } = generateService(service, { standardized: false });
    placeIn(host, services.length, new Map([...generated, ...scaffolds]));
  }
  expect(rejected).toEqual(REFUSED);
  expect(services.length / corpus('json').length).toBeGreaterThanOrEqual(0.95);
  expect(typeErrors([host.service()])).toEqual([]);
});

/** Puts one API's files beside those of `host`, so that the code that all share is checked once. */
function placeIn(host: Project, index: number, files: Map<string, string>): void {
  const moved = (file: string) => file.replace(/\.([jt]s)$/, `.${index}.$1`);
  const imports: string[] = [];
  for (const [file, text] of files) {
    if (!OF_THE_API.test(file)) {
      if (!host.has(`artifacts/v1/${file}`)) host.write(`artifacts/v1/${file}`, text);
      continue;
    }
    const linked = text.replace(/(?<= from ')\.[^']+(?=';$)/gm, (specifier) => {
      const target = path.posix.join(file, '..', specifier);
      const isOwn = OF_THE_API.test(target) || target.endsWith('/domain/index.js');
      return isOwn ? moved(specifier) : specifier;
    });
    host.write(`artifacts/v1/${moved(file)}`, linked);
    imports.push(
      `import '${moved(file).replace('gen/typescript/src', '..').replace(/ts$/, 'js')}';`,
    );
  }
  const exports = files.get(DOMAIN_INDEX)!.replace('./signatures.js', moved('./signatures.js'));
  host.write(`artifacts/v1/${moved(DOMAIN_INDEX)}`, [exports, ...imports].join('\n'));
}
