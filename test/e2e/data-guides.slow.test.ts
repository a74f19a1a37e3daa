// Runs the examples of the two pages: each page's spec, its requests in order, and then its code.
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { builtProject } from '../support/build.js';
import { databases } from '../support/postgres.js';
import { REPO } from '../support/project.js';
import { start } from '../support/service.js';
import { typeErrors } from '../support/type-errors.js';
import { User } from '../support/users.js';

const EXCHANGE =
  /^(\w+) (\S+)\n(?:([\w-]+): (.*)\n)?(?:(\{.*)\n)?→ (\d+)(?: (\{.*)| (\w+): (.*))?$/;

/** Puts in the values that are known, and learns those that `actual` has for the others. */
function resolved(expected: any, actual: any, values: Map<string, string>): any {
  if (typeof expected === 'string') {
    if (/^<\w+>$/.test(expected) && !values.has(expected)) {
      expect(actual, expected).toEqual(expect.any(String));
      values.set(expected, actual);
    }
    return values.get(expected) ?? expected;
  }
  if (typeof expected !== 'object' || expected === null) return expected;
  const members = Object.entries(expected).map(([key, it]) => [
    key,
    resolved(it, actual?.[key], values),
  ]);
  return Array.isArray(expected) ? members.map(([, it]) => it) : Object.fromEntries(members);
}

describe.for(['queries', 'data-modelling'])('docs/%s.md', (page) => {
  const text = fs.readFileSync(path.join(REPO, `docs/${page}.md`), 'utf8');
  const blocks = (kind: string) =>
    [...text.matchAll(new RegExp(`^\`\`\`${kind}\\n([^]*?)\\n\`\`\`$`, 'gm'))].map(
      ([, code]) => code!,
    );
  let dir: string;

  beforeAll(async () => {
    const api = `${blocks('yaml')[0]}\noperations: { run: { route: POST /run } }`;
    const run = `import { ok, type CustomOperation } from '../../domain/index.js';
export const run: CustomOperation<'run'> = async (env) => {
${blocks('ts')
  .map((code) => `{\n${code}\n}`)
  .join('\n')}
return ok();
};`;
    dir = (await builtProject({ api, custom: { 'operations/run.ts': run } })).service();
  });

  it('has code that compiles', () => {
    expect(blocks('ts')).not.toEqual([]);
    expect(typeErrors([dir]).filter((error) => !error.includes('is never read'))).toEqual([]);
  });

  for (const { name, available, freshUrl } of databases) {
    it.skipIf(!available)(`gets the responses that it shows, on ${name}`, async () => {
      const service = await start(dir, { DATABASE_URL: await freshUrl() });
      onTestFinished(async () => void (await service.stop()));
      const user = User.issued(service, { org_id: 'acme' });
      const values = new Map<string, string>();
      const filled = (part: string) => part.replace(/<\w+>/g, (key) => values.get(key)!);
      const exchanges = blocks('http').flatMap((block) => block.split('\n\n'));
      expect(exchanges.length).toBeGreaterThan(10);

      for (const exchange of exchanges) {
        const [, method, url, header, value, body, status, data, answerHeader, answerValue] =
          EXCHANGE.exec(exchange)!;
        const response = await service.call(method!, filled(url!), {
          token: user.token,
          headers: header ? { [header]: filled(value!) } : {},
          json: body && JSON.parse(filled(body)),
        });
        const shown = answerHeader
          ? response.headers.get(answerHeader)
          : (response.data ?? response.body?.error);
        const expected = resolved(answerValue ?? (data && JSON.parse(data)), shown, values);
        expect({ status: response.status, shown }, exchange).toMatchObject({
          status: Number(status),
          ...(expected && { shown: expected }),
        });
      }
      expect((await user.call('POST', '/run')).status, service.output).toBe(204);
    });
  }
});
