import { MERGE_PATCH, mergePatchSchemaOf } from '../../model/api/row-changes.js';
import { sentence } from '../../model/names.js';
import {
  actionOf,
  conditionOf,
  isClosed,
  JSON_MEDIA_TYPE,
  type Content,
  type Operation,
  type Parameter,
} from '../../model/operation.js';
import type { Service } from '../../model/service.js';
import { scopeCovers } from '../../model/standards/selection.js';
import { Responses } from './responses.js';
import { securityOf, securitySchemes } from './security.js';

const CLOSED_NOTE = 'The service admits nobody to this operation.';
const HEALTH_TAG = 'Health';
const STATE = { type: 'string', enum: ['healthy', 'unhealthy'] };
const HEALTH = {
  [JSON_MEDIA_TYPE]: {
    schema: {
      type: 'object',
      properties: { api: STATE, database: STATE, redis: STATE },
      required: ['api', 'database'],
    },
  },
};

/** The service's OpenAPI 3.1 document, describing what is on the wire. */
export function openapiDocument(service: Service, standardized: boolean): object {
  const responses = new Responses(service, standardized);
  const paths: Record<string, Record<string, object>> = {};
  for (const operation of service.operations) {
    const { id, method, path, summary, description, deprecated, body } = operation;
    const own = operation.parameters.filter(
      (each) => each.in !== 'header' || each.name !== 'Accept',
    );
    const parameters = [
      ...own.map(parameterOf),
      ...conditionHeader(operation),
      ...(standardized ? standardHeaders(operation, service) : []),
    ];
    // In OpenAPI, an empty `security` list would mean that a closed operation is public.
    const closed = isClosed(operation.access);
    (paths[path] ??= {})[method.toLowerCase()] = {
      operationId: id,
      summary,
      description: closed ? `${CLOSED_NOTE}\n\n${description ?? ''}`.trim() : description,
      deprecated,
      tags: tagsOf(operation),
      security: securityOf(closed ? { ...operation, access: 'authenticated' } : operation, service),
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody: body && {
        required: body.required,
        content: contentOf(withMergePatch(body.content, operation)),
      },
      responses: responses.of(operation),
    };
  }
  (paths['/health'] ??= {}).get = healthOperation(service);

  const tags = new Set([
    ...(service.tags?.keys() ?? []),
    ...service.operations.flatMap(tagsOf),
    HEALTH_TAG,
  ]);
  const ofResources = new Map(
    service.resources.map(({ name, description }) => [sentence(name), description]),
  );
  return {
    openapi: '3.1.0',
    info: {
      title: service.title,
      description: service.description,
      version: service.version ?? '1.0.0',
    },
    servers: [{ url: '/' }],
    tags: [...tags].map((name) => ({
      name,
      description: service.tags?.get(name) ?? ofResources.get(name),
    })),
    paths,
    components: { ...responses.components(), securitySchemes: securitySchemes(service) },
  };
}

function tagsOf({ tags, group }: Operation): string[] {
  return tags ?? [sentence(group)];
}

function parameterOf({ style, explode, schema, ...parameter }: Parameter): object {
  if (style === 'json') return { ...parameter, content: { [JSON_MEDIA_TYPE]: { schema } } };
  return { ...parameter, style, explode, schema };
}

function conditionHeader(operation: Operation): object[] {
  const name = conditionOf(operation);
  if (!name) return [];
  const outcome =
    name === 'If-Match' ? 'If it has changed since, 412.' : 'If it is unchanged, 304.';
  const description = `An ETag of the row. ${outcome}`;
  return [{ name, in: 'header', required: false, description, schema: { type: 'string' } }];
}

function standardHeaders(operation: Operation, { standards }: Service): object[] {
  const declared = operation.parameters
    .filter((each) => each.in === 'header')
    .map(({ name }) => name.toLowerCase());
  return standards
    .filter(({ scope }) => scopeCovers(scope, operation.id))
    .flatMap(({ standard, config }) =>
      (standard.headers?.request?.(config, operation) ?? []).map((header) => ({
        ...header,
        // The generated tests must not make up a value for such a header.
        'x-standard': standard.test && standard.id,
      })),
    )
    .filter(({ name }) => !declared.includes(name.toLowerCase()))
    .map((header) => ({
      ...header,
      in: 'header',
      required: header.required ?? false,
      schema: { type: 'string' },
    }));
}

function withMergePatch(content: readonly Content[], operation: Operation): readonly Content[] {
  const [json] = content;
  if (!json || actionOf(operation) !== 'update') return content;
  return [json, { mediaType: MERGE_PATCH, schema: mergePatchSchemaOf(operation) ?? json.schema }];
}

function contentOf(content: readonly Content[]): object {
  return Object.fromEntries(
    content.map(({ mediaType, schema, encoding }) => [
      mediaType,
      { schema, encoding: encoding && encodingOf(encoding) },
    ]),
  );
}

function encodingOf(encoding: NonNullable<Content['encoding']>): object {
  return Object.fromEntries(
    Object.entries(encoding).map(([name, field]) => [
      name,
      field.style === 'json' ? { contentType: JSON_MEDIA_TYPE } : field,
    ]),
  );
}

function healthOperation({ operations }: Service): object {
  const isTaken = operations.some(({ id }) => id === 'health');
  return {
    operationId: isTaken ? 'service.health' : 'health',
    summary: 'Check the service and what it depends on',
    tags: [HEALTH_TAG],
    security: [],
    responses: {
      200: { description: 'Every part is healthy', content: HEALTH },
      503: { description: 'A part is unhealthy', content: HEALTH },
    },
  };
}
