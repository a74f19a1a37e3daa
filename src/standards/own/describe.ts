import { camelCase } from 'change-case';
import { outboundWirings } from '../built-in/outbound.js';
import { CodeModule } from '../code-module.js';
import type { Problem, Standard, Wiring } from '../standard.js';
import type { Code } from './read-code.js';
import { configKeysIn, filled, headerNamesOf } from './standard-file.js';
import type { Neighbours, StandardFile } from './standard-file.js';
import { typed } from './typed.js';

type Config = Record<string, unknown>;

/** What middleware.ts may export, with the slot that each fills and the end of its local name. */
export const STEPS = {
  default: { slot: 'request', suffix: 'Middleware' },
  aroundCalls: { slot: 'storage', suffix: 'AroundCalls' },
} as const;

const HEADER_NAME = /^[A-Za-z][\w.-]*$/;
const ANY_VALUE = 'test';

/** Where a standard's code goes, relative to the service's `src/` and without the extension. */
export function destinationOf(id: string): string {
  return `middleware/${id.replaceAll('_', '-')}`;
}

/** The descriptor of a standard's folder. `read` is called only when the code is needed. */
export function describeStandard(file: StandardFile, read: () => Code): Standard<Config> {
  const { id, headers: { request = [], response = [] } = {}, errors = [], test = {} } = file;
  const entry = `${destinationOf(id)}.ts`;
  const fixed = [...new Set(headerNamesOf(file).flatMap(({ name }) => configKeysIn(name)))];
  const required = request.filter((header) => header.required);
  const rejects = errors.some(({ http_status = 400 }) => http_status < 500);
  const values = Object.entries(file.env ?? {}).map(([name, description]) => ({
    name,
    description,
  }));
  return {
    id,
    summary: file.summary ?? `The standard ${id}.`,
    transforms: file.transforms ?? 'Request → Request',
    config: Object.fromEntries(
      Object.entries(file.config ?? {}).map(([key, each]) => [key, typed(each)]),
    ),
    fixed,
    perRoute: file.per_route,
    inside: withReasons(file.inside),
    outside: withReasons(file.outside),
    skipsSystemPaths: !file.system_routes,
    errors: errors.flatMap(({ code, http_status, message = code }) =>
      http_status === undefined ? [] : { code, http_status, message },
    ),
    errorReferences: [
      ...errors.map((error, at) => ({ code: error.code, path: ['errors', at, 'code'] })),
      ...(file.probes ?? []).flatMap(({ expect: { error } }, at) =>
        error === undefined ? [] : { code: error, path: ['probes', at, 'expect', 'error'] },
      ),
    ],
    errorsFor: () => errors.map((error) => error.code),
    headers: {
      request: (config) => request.map((each) => ({ ...each, name: filled(each.name, config) })),
      required: (config) => required.map(({ name }) => filled(name, config)),
      response: (config) => response.map((name) => filled(name, config)),
    },
    variables: file.variables?.map((each) => ({ description: `Read by ${id}.`, ...each })),
    breaking: {
      added: required.length > 0 || rejects,
      removed: response.length > 0,
      config: Object.fromEntries(fixed.map((key) => [key, 'changed_ignoring_case'])),
    },
    code: () => new CodeModule(entry, read().files, {}, read().esmOnly),
    packages: file.packages,
    values,
    test: (config) => ({
      ...test,
      headers: named(
        { ...Object.fromEntries(required.map(({ name }) => [name, ANY_VALUE])), ...test.headers },
        config,
      ),
    }),
    probes: (config) =>
      (file.probes ?? []).map(({ headers, expect, ...probe }) => ({
        ...probe,
        headers: named(headers, config),
        expect: { ...expect, headers: named(expect.headers, config) },
      })),
    check: (config, { operations }) => [
      ...configProblems(file, config),
      ...(operations.length > 0 && rejects && !file.test && !required[0] ? [untested(id)] : []),
    ],
    wire: ({ config }, context) => {
      const { exports } = read();
      const usesCalls = values.length > 0 || exports.includes('aroundCalls');
      return [
        ...stepsOf(id, entry, exports, config),
        ...(usesCalls ? outboundWirings(context) : []),
      ];
    },
  };
}

function stepsOf(id: string, entry: string, exports: readonly string[], options: Config): Wiring[] {
  return Object.entries(STEPS)
    .filter(([exported]) => exports.includes(exported))
    .map(([exported, { slot, suffix }]) => ({
      slot,
      file: entry.slice('middleware/'.length),
      factory: camelCase(id, { mergeAmbiguousCharacters: true }) + suffix,
      exported,
      options,
      takesPlatform: true,
    }));
}

function withReasons(neighbours: Neighbours = []): Record<string, string> {
  return Array.isArray(neighbours)
    ? Object.fromEntries(neighbours.map((id) => [id, '']))
    : neighbours;
}

/** With each header's name filled in, in lower case. */
function named<Value>(headers: Record<string, Value> = {}, config: Config): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [filled(name, config).toLowerCase(), value]),
  );
}

function untested(id: string): Problem {
  return {
    code: 'standard/no-test',
    path: [],
    message: `${id} may reject the requests of the generated tests and of verify.`,
    remedy:
      'In its standard.yaml, add "test: { headers: { NAME: VALUE } }" with what gets past it, or "test: {}".',
  };
}

function configProblems(file: StandardFile, config: Config): Problem[] {
  const code = 'standard/invalid-config';
  const missing = (file.required_config ?? []).filter((key) => config[key] === undefined);
  if (missing.length > 0) {
    const message = `${file.id} needs ${missing.join(' and ')} in its config.`;
    return [{ code, path: [], message, remedy: `Add "config: { ${missing[0]}: … }".` }];
  }
  return headerNamesOf(file).flatMap(({ name }) => {
    const header = filled(name, config);
    if (HEADER_NAME.test(header)) return [];
    const message = `${JSON.stringify(header)} cannot be the name of a header of ${file.id}.`;
    const remedy = 'Start with a letter, and go on with letters, digits and -.';
    return { code, path: configKeysIn(name).slice(0, 1), message, remedy };
  });
}
