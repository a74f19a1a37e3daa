import type { Schemas } from '../schema/schema.js';
import { serialize } from '../schema/serialize.js';
import type { Shape, Shapes } from '../schema/shape.js';
import type { Contract, ParameterContract } from './contract.js';

interface EndpointShapes {
  parameters: (ParameterContract & { shape: Shape })[];
  output: Shape | undefined;
}

/** An operation as the router sees it. Shapes are built on first use, to keep the start fast. */
export class Endpoint {
  readonly id: string;
  readonly method: string;
  readonly path: string;
  readonly pathParameters: readonly string[];
  readonly readsBytes: boolean;
  #shapes: EndpointShapes | undefined;

  constructor(
    readonly contract: Contract,
    readonly schemas: Schemas,
    readonly allShapes: Shapes,
  ) {
    this.id = contract.id;
    this.method = contract.method;
    this.path = contract.path;
    this.readsBytes = contract.body?.bytes !== undefined;
    this.pathParameters = contract.path.match(/(?<=\{)[^}]+/g) ?? [];
  }

  get shapes(): EndpointShapes {
    const { parameters = [], output } = this.contract;
    return (this.#shapes ??= {
      parameters: parameters.map((each) => ({ ...each, shape: this.allShapes.of(each.schema) })),
      output: output && this.allShapes.of(output),
    });
  }

  serialize(output: unknown): unknown {
    const shape = this.shapes.output;
    return shape ? serialize(output, shape) : output;
  }
}
