import type { JsonSchema } from '../json.js';
import { isJson, type Operation, type Parameter } from '../model/operation.js';
import { refName } from '../model/schema/build.js';
import { mapSchema } from '../model/schema/walk.js';
import type { Service } from '../model/service.js';
import { render } from './templates.js';

const ANNOTATIONS = ['title', 'description', 'examples', 'example', 'deprecated', '$comment'];

/** What each operation takes and gives, as the running service needs it. */
export function contractsFile({ operations, schemas }: Service): string {
  return render('src/api/contracts.ts', {
    schemas: Object.fromEntries(
      Object.entries(schemas).map(([name, schema]) => [name, runtimeSchema(schema)]),
    ),
    contracts: operations.map(contractOf),
  });
}

function contractOf({
  id,
  method,
  path,
  parameters,
  closedQuery,
  body,
  responses,
}: Operation): object {
  const decoded = parameters.filter((parameter) => !isPlainPathText(parameter));
  const bodySchema = body?.content.find(isJson)?.schema;
  const output = responses[0]?.content.find(isJson)?.schema;
  return {
    id,
    method,
    path,
    parameters: decoded.length > 0 ? decoded.map(parameterOf) : undefined,
    openQuery: !closedQuery || undefined,
    body: body && bodySchema && { required: body.required, schema: runtimeSchema(bodySchema) },
    output: output && runtimeSchema(output),
  };
}

function isPlainPathText({ in: where, schema }: Parameter): boolean {
  return where === 'path' && JSON.stringify(runtimeSchema(schema)) === '{"type":"string"}';
}

function parameterOf({ name, in: where, required, schema }: Parameter): object {
  return { name, in: where, required: required || undefined, schema: runtimeSchema(schema) };
}

/** Without the prose, which openapi.json has, and with references by bare name. */
function runtimeSchema(schema: JsonSchema): JsonSchema {
  return mapSchema(schema, (part) => {
    const kept = Object.entries(part).filter(([keyword]) => !ANNOTATIONS.includes(keyword));
    return { ...Object.fromEntries(kept), ...(part.$ref && { $ref: refName(part.$ref) }) };
  });
}
