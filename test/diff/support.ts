import { apiDiff } from '../../src/diff/index.js';
import type { JsonSchema } from '../../src/json.js';
import { builtInErrors } from '../../src/model/effects/built-in-errors.js';
import { jsonBody, jsonResponse, type Operation } from '../../src/model/operation.js';
import type { Service } from '../../src/model/service.js';

const empty: Service = {
  name: 'things',
  title: 'Things',
  prefix: '',
  settings: [],
  errorTypes: [],
  errors: [...builtInErrors],
  standards: [],
  storageOrder: [],
  schemas: {},
  operations: [],
  resources: [],
  tables: [],
};

/** A service with one operation, which is `POST /things` unless `parts` say otherwise. */
export function serving(parts: Partial<Operation>, schemas: Service['schemas'] = {}): Service {
  const operation: Operation = {
    id: 'act',
    method: 'POST',
    path: '/things',
    group: 'things',
    summary: 'Act',
    implementation: { kind: 'custom' },
    access: 'authenticated',
    parameters: [],
    closedQuery: false,
    responses: [jsonResponse(200, {})],
    errors: [],
    ...parts,
  };
  return { ...empty, schemas, operations: [operation] };
}

/** A service whose operation both takes and returns `schema`. */
export function echoing(schema: JsonSchema, schemas?: Service['schemas']): Service {
  return serving({ body: jsonBody(schema), responses: [jsonResponse(200, schema)] }, schemas);
}

export function changesOf(before: Service, after: Service) {
  return apiDiff({ from: 'v1', to: 'v2' }, before, after).changes;
}

/** Each message, after `!` if the change is breaking. */
export function linesOf(before: Service, after: Service): string[] {
  return changesOf(before, after).map(({ breaking, message }) => (breaking ? '! ' : '') + message);
}
