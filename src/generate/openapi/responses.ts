import type { JsonSchema } from '../../json.js';
import { kindOf } from '../../model/content.js';
import type { ErrorDefinition } from '../../model/effects/types.js';
import {
  conditionOf,
  JSON_MEDIA_TYPE,
  outputOf,
  type Operation,
  type SuccessResponse,
} from '../../model/operation.js';
import { errorsOf } from '../../model/operation-errors.js';
import { INSTANT, objectOf, ref } from '../../model/schema/build.js';
import type { Service } from '../../model/service.js';
import { withBatchErrors } from '../../model/standards/batch-errors.js';
import { errorFormatOf, isEnveloped } from '../../model/standards/envelope.js';
import type { ErrorFormat } from '../../standards/features.js';
import { featuresOf } from '../../standards/view.js';

/** The dot keeps these apart from the names of the API's own schemas. */
const META = 'Envelope.Meta';
const ERROR_BODY = 'Error.Body';

/** Describes responses as they are on the wire, and collects the components that they share. */
export class Responses {
  readonly #errors = new Map<string, { name: string; response: object }>();
  readonly #idHeader: string | undefined;
  readonly #format: ErrorFormat | undefined;
  /** The schemas that the responses so far refer to, besides the API's own. */
  readonly #schemas: Record<string, JsonSchema> = {};

  constructor(
    private readonly service: Service,
    private readonly standardized: boolean,
  ) {
    this.#idHeader = standardized ? featuresOf(service.standards).requestIdHeader : undefined;
    this.#format = standardized ? errorFormatOf(service) : undefined;
  }

  of(operation: Operation): Record<string, object> {
    const responses: Record<string, object> = {};
    for (const response of operation.responses)
      responses[response.status] = this.#success(response, operation);
    if (conditionOf(operation) === 'If-None-Match') {
      const headers = this.#headers(operation.responses[0]?.headers);
      responses[304] = { description: 'Not modified', headers };
    }
    const errors = errorsOf(
      operation,
      this.standardized ? this.service : { ...this.service, standards: [] },
    );
    for (const status of new Set(errors.map((error) => error.status))) {
      responses[status] = this.#error(
        status,
        errors.filter((error) => error.status === status),
      );
    }
    return responses;
  }

  /** Complete only once every operation has been described. */
  components(): { schemas: Record<string, JsonSchema>; responses: object; headers: object } {
    const isUsed = this.standardized && this.service.operations.length > 0;
    const id = {
      description: "The caller's own id for the request, or else a new one.",
      schema: { type: 'string' },
    };
    const own = this.#format
      ? withBatchErrors(this.service, ref(ERROR_BODY))
      : this.service.schemas;
    const published = Object.entries(own).filter(
      ([name]) => !this.service.unpublished?.includes(name),
    );
    return {
      schemas: { ...Object.fromEntries(published), ...this.#schemas },
      responses: Object.fromEntries(
        [...this.#errors.values()].map(({ name, response }) => [name, response]),
      ),
      headers: isUsed ? { RequestId: id } : {},
    };
  }

  #success(
    { status, description, content, headers }: SuccessResponse,
    operation: Operation,
  ): object {
    const wraps = this.standardized && status < 300 && isEnveloped(operation, this.service);
    const described = content.map((each) => {
      const data = (operation.variants && outputOf(operation)) ?? each.schema;
      const schema =
        wraps && kindOf(each) === 'json' ? this.#envelope(true, data, { type: 'null' }) : data;
      return [each.mediaType, { schema }] as const;
    });
    return {
      description,
      headers: this.#headers(headers),
      content: content.length > 0 ? Object.fromEntries(described) : undefined,
    };
  }

  #error(status: number, errors: readonly ErrorDefinition[]): object {
    const codes = errors.map(({ code }) => code);
    const description = codes.map((code) => `\`${code}\``).join(', ');
    let shared = this.#errors.get(description);
    if (!shared) {
      const code: JsonSchema = { type: 'string', enum: codes };
      const { mediaType = JSON_MEDIA_TYPE, codeHeader } = this.#format ?? {};
      const siblings = [...this.#errors.values()].filter(({ name }) =>
        name.startsWith(`Error${status}`),
      );
      shared = {
        name: `Error${status}${siblings.length > 0 ? `.${siblings.length + 1}` : ''}`,
        response: {
          description,
          headers: this.#headers(codeHeader ? { [codeHeader]: { schema: code } } : undefined),
          content: { [mediaType]: { schema: this.#errorSchema(code) } },
        },
      };
      this.#errors.set(description, shared);
    }
    return { $ref: `#/components/responses/${shared.name}` };
  }

  #errorSchema(code: JsonSchema): JsonSchema {
    if (!this.#format) {
      const details: JsonSchema = { type: 'array', items: {} };
      const body = objectOf({ code, message: { type: 'string' }, details });
      return this.standardized ? this.#envelope(false, { type: 'null' }, body) : body;
    }
    this.#schemas[ERROR_BODY] = this.#format.schema;
    if (this.#format.kind === 'custom') return ref(ERROR_BODY);
    return { allOf: [ref(ERROR_BODY), { type: 'object', properties: { code } }] };
  }

  #envelope(success: boolean, data: JsonSchema, error: JsonSchema): JsonSchema {
    this.#schemas[META] = objectOf({ request_id: { type: 'string' }, timestamp: INSTANT });
    return objectOf({ success: { type: 'boolean', const: success }, data, error, meta: ref(META) });
  }

  #headers(own?: object): object | undefined {
    if (!this.#idHeader) return own;
    return { [this.#idHeader]: { $ref: '#/components/headers/RequestId' }, ...own };
  }
}
