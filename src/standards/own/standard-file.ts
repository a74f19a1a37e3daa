import type { Json, JsonSchema } from '../../json.js';

export const STANDARD_FILE = 'standard.yaml';
export const MIDDLEWARE_FILE = 'middleware.ts';

/** Ids, or the reason for each by its id. */
export type Neighbours = string[] | Record<string, string>;

/** A standard.yaml that matches its schema. In a header's name, `{key}` is that config value. */
export interface StandardFile {
  id: string;
  summary?: string;
  transforms?: string;
  config?: Record<string, JsonSchema>;
  required_config?: string[];
  inside?: Neighbours;
  outside?: Neighbours;
  per_route?: boolean;
  system_routes?: boolean;
  /** An entry with only a code refers to an error that exists already. */
  errors?: { code: string; http_status?: number; message?: string | Record<string, string> }[];
  headers?: {
    request?: { name: string; description?: string; required?: boolean }[];
    response?: string[];
  };
  /** The description of each export that becomes a property of `Env`. */
  env?: Record<string, string>;
  packages?: Record<string, string>;
  variables?: { name: string; description?: string; example?: string }[];
  test?: {
    headers?: Record<string, string>;
    claims?: Record<string, Json>;
    variables?: Record<string, string>;
    env?: Record<string, Json>;
  };
  probes?: {
    name: string;
    for?: 'reads' | 'writes';
    headers?: Record<string, string | null>;
    claims?: Record<string, Json>;
    expect: { error?: string; status?: number; headers?: Record<string, string | boolean> };
  }[];
}

const PLACEHOLDER = /\{(\w+)\}/g;

/** Each header name, with its path in the file. */
export function headerNamesOf(file: StandardFile): { name: string; path: (string | number)[] }[] {
  const { headers = {}, test = {}, probes = [] } = file;
  const keysOf = (
    map: object = {},
    ...path: (string | number)[]
  ): ReturnType<typeof headerNamesOf> =>
    Object.keys(map).map((name) => ({ name, path: [...path, 'headers', name] }));
  return [
    ...(headers.request ?? []).map(({ name }, at) => ({
      name,
      path: ['headers', 'request', at, 'name'],
    })),
    ...(headers.response ?? []).map((name, at) => ({ name, path: ['headers', 'response', at] })),
    ...keysOf(test.headers, 'test'),
    ...probes.flatMap((probe, at) => [
      ...keysOf(probe.headers, 'probes', at),
      ...keysOf(probe.expect.headers, 'probes', at, 'expect'),
    ]),
  ];
}

export function configKeysIn(name: string): string[] {
  return [...name.matchAll(PLACEHOLDER)].map(([, key = '']) => key);
}

export function filled(name: string, config: Record<string, unknown>): string {
  return name.replace(PLACEHOLDER, (_, key: string) => String(config[key] ?? ''));
}
