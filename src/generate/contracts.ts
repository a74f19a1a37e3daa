import type { JsonSchema } from '../json.js';
import {
  fieldOfOperator,
  isFilter,
  operandOf,
  operatorsOf,
} from '../model/api/query-parameters.js';
import { changeSchemasOf, type ChangeSchemas } from '../model/api/row-changes.js';
import { rowIdsOf } from '../model/api/row-ids.js';
import { choosesReply, kindOf } from '../model/content.js';
import { actionOf, conditionOf, outputOf } from '../model/operation.js';
import type { Operation, Parameter, SuccessResponse } from '../model/operation.js';
import { refName } from '../model/schema/build.js';
import { partsOf, typesAmong, UNIONS } from '../model/schema/parts.js';
import type { Resource, Service } from '../model/service.js';
import { ownPathsOf } from '../model/standards/own-paths.js';
import { Imported } from '../standards/standard.js';
import { BodyContracts } from './body-contracts.js';
import { Imports } from './imports.js';
import { RuntimeSchemas } from './runtime-schema.js';
import { render } from './templates.js';
import { call, Code } from './text.js';

const PARAMETER_READERS = {
  path: 'inPath',
  query: 'inQuery',
  header: 'inHeader',
  cookie: 'inCookie',
};

/** Each operation's parameters, body and responses, in the form that the engine reads. */
export function contractsFile(service: Service): string {
  const writer = new ContractWriter(service);
  const contracts = service.operations.map((operation) => writer.contractOf(operation));
  const mayTakeOwnPath = service.operations.some(({ path }) =>
    /^(\/(docs|redoc)(\/assets)?)?\/[^/]*\{/.test(path),
  );
  return render('src/api/contracts.ts', {
    contracts,
    schemas: writer.schemas.named(),
    imports: writer.imports.statements(),
    ownPaths: mayTakeOwnPath && ownPathsOf(service.standards),
  });
}

/** Whether the contract needs `replies`: one JSON body, or none, does not describe the response. */
export function needsReplies(operation: Operation): boolean {
  const content = operation.responses.flatMap((response) => response.content);
  if (operation.download) return false;
  return choosesReply(operation) || content.some((each) => kindOf(each) !== 'json');
}

/** Serializing needs only the members, and a row with its references has all of the plain one's. */
function widestOutput(operation: Operation): JsonSchema | undefined {
  const embedding = operation.variants?.filter(({ given }) => given.includes('include')) ?? [];
  const [only, second] = embedding.map(({ schema }) => schema);
  if (!only) return outputOf(operation);
  return second ? { anyOf: [second, only] } : only;
}

class ContractWriter {
  readonly schemas: RuntimeSchemas;
  readonly imports = new Imports('api');
  readonly #bodies: BodyContracts;

  constructor(private readonly service: Service) {
    this.schemas = new RuntimeSchemas(service.schemas);
    this.#bodies = new BodyContracts(this.schemas, this.imports);
  }

  contractOf(operation: Operation): object {
    const { id, method, path, closedQuery, responses } = operation;
    const { implementation } = operation;
    const parameters = operation.parameters.flatMap((each) =>
      implementation.kind === 'resource'
        ? this.#resourceParameter(each, implementation.resource, implementation.action === 'list')
        : this.#parameter(each),
    );
    const output = operation.download ? undefined : widestOutput(operation);
    const ids = rowIdsOf(operation, this.service);
    const change = changeSchemasOf(operation);
    return {
      id,
      method,
      path,
      parameters: parameters.length > 0 ? parameters : undefined,
      ids: ids.length > 0 ? ids : undefined,
      openQuery: !closedQuery || undefined,
      body: change ? this.#change(change) : this.#bodies.of(operation),
      rawBody: operation.rawBody && true,
      ifMatch: conditionOf(operation) === 'If-Match' || undefined,
      itemwise: actionOf(operation) === 'batch' || undefined,
      ...(needsReplies(operation)
        ? { replies: responses.map((each) => this.#reply(each)) }
        : { output: output && this.schemas.of(output) }),
    };
  }

  /** A filter brings its operators. The engine reads `sort`, `include` and `q` from their text. */
  #resourceParameter(parameter: Parameter, resource: Resource, isList: boolean): object[] {
    const { name, in: where } = parameter;
    if (where !== 'query' || name === 'page' || name === 'size') return this.#parameter(parameter);
    if (fieldOfOperator(name)) return [];
    if (name === 'sort') {
      const { enum: commaList } = parameter.schema.items as JsonSchema;
      return [{ name, in: where, schema: { type: 'string', commaList } }];
    }
    const field = resource.fields.find((each) => each.name === name);
    if (!field || !isList || !isFilter(resource, name)) {
      return [{ name, in: where, schema: { type: 'string' } }];
    }
    const helper = this.imports.add(new Imported('operators', 'engine/http/filters.ts'));
    const values = [name, this.schemas.of(operandOf(field)), operatorsOf(field).join(' ')];
    return [...this.#parameter(parameter), new Code(`...${call(helper.name, values, 6, 9)}`)];
  }

  #parameter(parameter: Parameter): object[] {
    const { name, in: where, required, style, explode } = parameter;
    const schema = this.schemas.of(parameter.schema);
    const isPlain = this.#isPlain(parameter);
    if (isPlain && where === 'path' && JSON.stringify(schema) === '{"type":"string"}') return [];
    const reader =
      where === 'header' && name === 'Accept' ? 'preferredType' : PARAMETER_READERS[where];
    const read = isPlain
      ? undefined
      : this.imports.add(new Imported(reader, 'engine/http/media/styles.ts'));
    return [{ name, in: where, required: required || undefined, style, explode, read, schema }];
  }

  /** Whether the engine's default reader can parse it. */
  #isPlain({ in: where, style, explode, schema }: Parameter): boolean {
    if (style || explode !== undefined || where === 'header' || where === 'cookie') return false;
    const parts = this.#parts(schema);
    const types = typesAmong(parts);
    if (where === 'path' && types.includes('array')) return false;
    const itemTypes = parts.flatMap(({ items }) => typesAmong(this.#parts(items)));
    return !types.includes('object') && !itemTypes.some((type) => /array|object/.test(type));
  }

  #parts(schema: unknown): JsonSchema[] {
    return partsOf(schema, (reference) => this.service.schemas[refName(reference)], UNIONS);
  }

  #change({ schema, mergePatch, restored }: ChangeSchemas): object {
    return {
      required: true,
      revise: this.imports.add(new Imported('revise', 'engine/http/changes/revise.ts')),
      schema: this.schemas.of(schema),
      mergePatch: mergePatch && this.schemas.of(mergePatch),
      restored: restored && this.schemas.of(restored),
    };
  }

  #reply({ status, headers, content }: SuccessResponse): object {
    const media = content.map((each) => ({
      mediaType: each.mediaType,
      schema: kindOf(each) === 'json' ? this.schemas.of(each.schema) : undefined,
    }));
    return {
      status,
      headers: headers && Object.keys(headers),
      content: media.length > 0 ? media : undefined,
    };
  }
}
