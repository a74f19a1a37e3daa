import { actionOf, type Operation } from '../../model/operation.js';
import { admitsNobody, changesRoles, roleFor } from '../../model/permissions.js';
import type { Resource, ResourceAction, Service } from '../../model/service.js';
import { authConfigOf } from '../../model/standards/auth.js';
import { hasFeature } from '../../model/standards/lookup.js';
import { comment, literal } from '../text.js';

/** An operation as the templates in `test/parts/` name it. Its text is escaped already. */
export interface Call {
  id: string;
  route: string;
  /** Whether the test must give its caller a role first. */
  needsRole: boolean;
}

/** What the choice of tests depends on, worked out once for a service. */
export class TestPlan {
  readonly operationsOf: ReadonlyMap<Resource, Operation[]>;
  readonly hasAuth: boolean;
  /** Of the errors that effects.yaml can give another status. */
  readonly statuses: Record<'invalid' | 'conflict' | 'credentials', number>;
  readonly #changesRoles: boolean;

  constructor(
    readonly service: Service,
    readonly standardized: boolean,
  ) {
    const { resources, operations, errors, standards } = service;
    const operationsOf = new Map(resources.map((resource) => [resource, [] as Operation[]]));
    for (const operation of operations) {
      const { implementation: how } = operation;
      if (how.kind === 'resource') operationsOf.get(how.resource)?.push(operation);
    }
    const statusOf = (code: string): number | undefined =>
      errors.find((error) => error.code === code)?.status;
    this.operationsOf = operationsOf;
    this.hasAuth = authConfigOf(standards) !== undefined;
    this.statuses = {
      invalid: statusOf('validation/failed') ?? 422,
      conflict: statusOf('resource/conflict') ?? 409,
      credentials: statusOf('auth/invalid_credentials') ?? 401,
    };
    this.#changesRoles = changesRoles(operations);
  }

  find(resource: Resource, action: ResourceAction): Operation | undefined {
    return this.operationsOf.get(resource)?.find((operation) => actionOf(operation) === action);
  }

  /** Whether the resource has these operations, and somebody may call them. */
  can(resource: Resource, ...actions: ResourceAction[]): boolean {
    return actions.every((action) => {
      const operation = this.find(resource, action);
      return operation !== undefined && !admitsNobody(operation);
    });
  }

  isValidated(operation: Operation): boolean {
    return this.standardized && hasFeature(this.service, 'checkedInput', operation);
  }

  callOf(operation: Operation): Call {
    return {
      id: literal(operation.id),
      route: comment(`${operation.method} ${operation.path}`),
      needsRole: this.#changesRoles && roleFor(operation) !== undefined,
    };
  }
}
