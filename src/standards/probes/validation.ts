import assert from 'node:assert/strict';
import { isRecord, type JsonSchema } from '../../json.js';
import type { Call, Fields, Lab } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { featuresOf, type OperationView, type ServiceView } from '../view.js';
import { hasError, need, stub, summaryOf } from './assert.js';

/** A value for a field, and the code that it must get. Without a code, it is at a limit. */
type Edge = [keyword: string, value: unknown, code?: string];

const MAX_OPERATIONS = 20;
const MAX_SIZE = 20_000;
const MAX_BODY_BYTES = 16 * 1024 * 1024;

/** The values at and just past each limit of a schema. `valid` is one that it allows. */
function edgesOf(schema: JsonSchema, valid: unknown): Edge[] {
  const edges: Edge[] = [];
  const limit = (
    keyword: string,
    make: (size: number) => unknown,
    step: number,
    code: string,
  ): void => {
    const bound = schema[keyword];
    if (typeof bound !== 'number' || Math.abs(bound) > MAX_SIZE) return;
    const isExclusive = keyword.startsWith('exclusive');
    const past = make(isExclusive ? bound : bound + step);
    if (past !== undefined) edges.push([keyword, past, code]);
    if (!isExclusive) edges.push([`at ${keyword}`, make(bound), `not ${code}`]);
  };
  const isDecimal = schema['x-scale'] !== undefined;
  if (typeof valid === 'number' || isDecimal) {
    const number = (value: number): unknown => (isDecimal ? String(value) : value);
    for (const keyword of ['minimum', 'exclusiveMinimum']) limit(keyword, number, -1, 'too_small');
    for (const keyword of ['maximum', 'exclusiveMaximum']) limit(keyword, number, 1, 'too_large');
    if (isDecimal)
      edges.push(['scale', `1.${'1'.repeat(Number(schema['x-scale']) + 1)}`, 'wrong_format']);
    if (schema.multipleOf && schema.type === 'number')
      edges.push(['multipleOf', Number(schema.multipleOf) * 1.5, 'not_multiple']);
    return edges.map(([keyword, ...rest]) => [`${isDecimal ? 'decimal ' : ''}${keyword}`, ...rest]);
  }
  if (Array.isArray(valid) && valid.length > 0) {
    const list = (length: number): unknown =>
      length < 0 ? undefined : Array(length).fill(valid[0]);
    limit('minItems', list, -1, 'too_few');
    limit('maxItems', list, 1, 'too_many');
    if (schema.uniqueItems) edges.push(['uniqueItems', list(2), 'duplicate']);
  }
  if (typeof valid !== 'string') return edges;
  const text = (length: number): unknown => (length < 0 ? undefined : 'a'.repeat(length));
  limit('minLength', text, -1, 'too_short');
  limit('maxLength', text, 1, 'too_long');
  if (schema.enum) edges.push(['enum', 'no such choice', 'not_allowed']);
  const isLongEnough = Number(schema.maxLength ?? Infinity) >= 3;
  if (isLongEnough && /^(date|date-time|email|uuid|uri)$/.test(schema.format ?? '')) {
    edges.push([`format ${schema.format}`, '- -', 'wrong_format']);
  }
  if (isLongEnough && schema.pattern && !new RegExp(schema.pattern, 'u').test('- -')) {
    edges.push(['pattern', '- -', 'wrong_format']);
  }
  return [...edges, ['type', 1, schema.type === 'string' ? 'wrong_type' : undefined]];
}

/** The schema of a JSON body, if it is a plain object whose rules hold field by field. */
function bodyOf({ body, method }: OperationView, { schemas }: ServiceView): JsonSchema | undefined {
  const { mediaType, schema } = body?.content[0] ?? {};
  const name = schema?.$ref?.split('/').at(-1);
  const found = name ? (schemas as Record<string, JsonSchema>)[name] : schema;
  return mediaType === 'application/json' && method === 'POST' && found?.properties
    ? found
    : undefined;
}

export function validationProbes(
  config: { max_body_bytes: number },
  service: ServiceView,
): ScriptedProbe[] {
  const hasDetails = featuresOf(service.standards).errorFormat?.kind !== 'custom';
  const withBodies = (lab: Lab): OperationView[] =>
    lab.operations.filter((each) => bodyOf(each, service));

  const expectCode = async (
    lab: Lab,
    call: Call,
    field: string,
    [keyword, value, code]: Edge,
  ): Promise<void> => {
    const body = JSON.stringify({ ...(JSON.parse(call.body ?? '{}') as Fields), [field]: value });
    if (!code || Buffer.byteLength(body) > config.max_body_bytes) return;
    const response = await lab.send({ ...call, body }, stub);
    const what = `${call.operation.id} with a ${field} that tries "${keyword}"`;
    const details = [response.error?.details].flat().filter(isRecord);
    const codes = details.filter((each) => each.field === field).map((each) => each.code);
    const got = `${what} got ${summaryOf(response)} ${JSON.stringify(codes)}`;
    if (code.startsWith('not too')) return assert(!codes.includes(code.slice(4)), got);
    hasError(response, 'validation/failed', what);
    assert(!hasDetails || codes.includes(code), `${got}, without ${code}`);
  };

  return [
    {
      name: 'rejects a value just past each kind of limit, and names its field',
      async run(lab) {
        const tried = new Set<string>();
        for (const operation of withBodies(lab).slice(0, MAX_OPERATIONS)) {
          const {
            properties = {},
            required = [],
            additionalProperties,
          } = bodyOf(operation, service) ?? {};
          const call = await lab.call([operation]).catch(() => undefined);
          if (!call) continue;
          const valid = JSON.parse(call.body ?? '{}') as Fields;
          const edges = Object.entries(properties).flatMap(([field, schema]) => {
            const isNeeded = required.includes(field) && schema.default === undefined;
            const own = valid[field] == null ? [] : edgesOf(schema, valid[field]);
            if (isNeeded && valid[field] !== undefined)
              own.push(['required', undefined, 'required']);
            return own.map((edge) => [field, edge] as const);
          });
          if (additionalProperties === false)
            edges.push(['no_such_field', ['unknown', 1, 'unknown_field']]);
          for (const [field, edge] of edges) {
            if (!tried.has(edge[0])) await expectCode(lab, call, field, edge);
            tried.add(edge[0]);
          }
        }
        need(tried.size > 0, 'No operation takes a JSON object.');
      },
    },
    {
      name: 'rejects a bad query parameter',
      async run(lab) {
        const lists = lab.operations.filter(
          ({ implementation }) => implementation.action === 'list',
        );
        need(lists[0], 'No operation is a list.');
        const call = await lab.call(lists);
        for (const query of ['size=101', 'page=x', 'sort=no_such_field', 'no_such_parameter=1']) {
          const response = await lab.send({ ...call, path: `${call.path}?${query}` }, stub);
          hasError(response, 'validation/failed', `${call.operation.id} with ?${query}`);
        }
      },
    },
    {
      name: 'rejects a body over the limit',
      async run(lab) {
        need(config.max_body_bytes <= MAX_BODY_BYTES, 'The limit is too high to reach.');
        const call = await lab.call(withBodies(lab));
        const { body = '' } = call;
        const padded = (size: number): Call => ({
          ...call,
          body: body + ' '.repeat(Math.max(size - Buffer.byteLength(body), 0)),
        });
        need(Buffer.byteLength(body) <= config.max_body_bytes, 'A valid body is over the limit.');
        const fitting = await lab.send(padded(config.max_body_bytes), stub);
        assert(fitting.error?.code !== 'request/too_large', 'A body at the limit is too large');
        hasError(
          await lab.send(padded(config.max_body_bytes + 1), stub),
          'request/too_large',
          'A larger body',
        );
      },
    },
  ];
}
