// What the schema of standard.yaml cannot say.
import semver from 'semver';
import { suggest } from '../../diagnostics/suggest.js';
import { STEPS } from '../../standards/own/describe.js';
import { configKeysIn, headerNamesOf } from '../../standards/own/standard-file.js';
import { MIDDLEWARE_FILE, type StandardFile } from '../../standards/own/standard-file.js';
import type { SpecPath } from '../types.js';
import { schemaProblem } from './json-schema.js';

export type Problem = [path: SpecPath, message: string, remedy: string];

const NAME = /^[a-z][A-Za-z0-9_]*$/;
const PACKAGE = /^(@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*$/;
const NAME_REMEDY = 'Start with a small letter, and go on with letters, digits and _.';

export function* problemsIn(file: StandardFile): Generator<Problem> {
  const { config = {}, env = {}, errors = [] } = file;
  const keys = Object.keys(config);
  for (const [key, schema] of Object.entries(config)) {
    const problem = schemaProblem(schema);
    const path = ['config', key];
    // A spec's `style` is a note, for every standard.
    const isTaken = key === 'style' || key in {};
    if (isTaken) yield [path, `${key} cannot be a config key.`, 'Rename it.'];
    else if (!NAME.test(key)) yield [path, `${key} cannot be a config key.`, NAME_REMEDY];
    else if (problem) yield [path, `The schema of ${key} is not valid: ${problem}.`, 'Fix it.'];
  }
  const uses = [
    ...(file.required_config ?? []).map((key, at) => ({ key, path: ['required_config', at] })),
    ...headerNamesOf(file).flatMap(({ name, path }) =>
      configKeysIn(name).map((key) => ({ key, path })),
    ),
  ];
  for (const { key, path } of uses) {
    if (!keys.includes(key)) yield [path, `config has no key ${key}.`, suggest(key, keys)];
  }
  for (const { name, path } of headerNamesOf(file)) {
    if (/^([A-Za-z]|\{\w+\})([\w.-]|\{\w+\})*$/.test(name)) continue;
    const message = `${JSON.stringify(name)} cannot be the name of a header.`;
    yield [path, message, "Use letters, digits and -, or '{key}' for a value of the config."];
  }
  for (const [at, { code, http_status, message }] of errors.entries()) {
    if ((http_status === undefined) === (message === undefined)) continue;
    const remedy = 'Give both for a new error, or neither for one that exists.';
    yield [['errors', at], `${code} has only one of http_status and message.`, remedy];
  }
  for (const name of Object.keys(env).filter((each) => !NAME.test(each))) {
    yield [['env', name], `${name} cannot be a property of Env.`, NAME_REMEDY];
  }
  for (const name of Object.keys(file.test?.env ?? {})) {
    if (Object.hasOwn(env, name)) continue;
    yield [['test', 'env', name], `env has no ${name}.`, suggest(name, Object.keys(env))];
  }
  for (const [name, range] of Object.entries(file.packages ?? {})) {
    // A URL or a path would have the install fetch or link whatever the standard names.
    if (PACKAGE.test(name) && name !== 'stdgen' && range && semver.validRange(range)) continue;
    const remedy = 'Name a package of the registry, with a version range such as ^1.2.0.';
    yield [['packages', name], `A service cannot depend on ${name} at "${range}".`, remedy];
  }
}

/** `exports` are those of middleware.ts. */
export function* missingExports(file: StandardFile, exports: string[]): Generator<Problem> {
  const names = Object.keys(file.env ?? {});
  for (const name of names.filter((each) => !exports.includes(each))) {
    const remedy = `Add: export const ${name} = new RequestValue<string>();`;
    yield [['env', name], `${MIDDLEWARE_FILE} does not export ${name}.`, remedy];
  }
  if (Object.keys(STEPS).some((name) => exports.includes(name))) return;
  const message = `${MIDDLEWARE_FILE} has neither a default export nor aroundCalls.`;
  yield [['id'], message, 'Export as default a function that returns the middleware.'];
}
