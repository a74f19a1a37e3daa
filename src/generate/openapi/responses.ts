import type { JsonSchema } from '../../json.js';
import { kindOf } from '../../model/content.js';
import type { ErrorDefinition } from '../../model/effects/types.js';
import { JSON_MEDIA_TYPE, type Operation, type SuccessResponse } from '../../model/operation.js';
import { errorsOf } from '../../model/operation-errors.js';
import { INSTANT, objectOf, ref } from '../../model/schema/build.js';
import type { Service } from '../../model/service.js';
import { isEnveloped } from '../../model/standards/envelope.js';
import { featuresOf } from '../../standards/view.js';

/** The dot keeps it apart from the names of the API's own schemas. */
const META = 'Envelope.Meta';

/** Describes responses as they are on the wire, and collects the components that they share. */
export class Responses {
  readonly #errors = new Map<string, { name: string; response: object }>();
  readonly #idHeader: string | undefined;

  constructor(
    private readonly service: Service,
    private readonly standardized: boolean,
  ) {
    this.#idHeader = standardized ? featuresOf(service.standards).requestIdHeader : undefined;
  }

  of(operation: Operation): Record<string, object> {
    const responses: Record<string, object> = {};
    for (const response of operation.responses)
      responses[response.status] = this.#success(response, operation);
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
    return {
      schemas: isUsed
        ? { [META]: objectOf({ request_id: { type: 'string' }, timestamp: INSTANT }) }
        : {},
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
      const schema =
        wraps && kindOf(each) === 'json'
          ? envelope(true, each.schema, { type: 'null' })
          : each.schema;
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
      const body = objectOf({
        code: { type: 'string', enum: codes },
        message: { type: 'string' },
        details: { type: 'array', items: {} },
      });
      const schema = this.standardized ? envelope(false, { type: 'null' }, body) : body;
      const siblings = [...this.#errors.values()].filter(({ name }) =>
        name.startsWith(`Error${status}`),
      );
      shared = {
        name: `Error${status}${siblings.length > 0 ? `.${siblings.length + 1}` : ''}`,
        response: {
          description,
          headers: this.#headers(),
          content: { [JSON_MEDIA_TYPE]: { schema } },
        },
      };
      this.#errors.set(description, shared);
    }
    return { $ref: `#/components/responses/${shared.name}` };
  }

  #headers(own?: object): object | undefined {
    if (!this.#idHeader) return own;
    return { [this.#idHeader]: { $ref: '#/components/headers/RequestId' }, ...own };
  }
}

function envelope(success: boolean, data: JsonSchema, error: JsonSchema): JsonSchema {
  return objectOf({ success: { type: 'boolean', const: success }, data, error, meta: ref(META) });
}
