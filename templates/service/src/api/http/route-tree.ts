interface Node<Route> {
  fixed: Map<string, Node<Route>>;
  /** The child for a segment that is a parameter. */
  variable?: Node<Route>;
  byMethod: Map<string, Route>;
}

export interface Match<Route> {
  route: Route;
  /** The parameters' values, still percent-encoded, in the order of the path. */
  values: string[];
}

/**
 * Finds a route in one step per segment, however many routes there are. A fixed segment wins over
 * a parameter, whichever was added first. Case matters; one trailing slash does not.
 */
export class RouteTree<Route> {
  readonly #root = emptyNode<Route>();

  add(method: string, path: string, route: Route): void {
    let node = this.#root;
    for (const segment of segmentsOf(path)) {
      if (segment.startsWith('{')) {
        node = node.variable ??= emptyNode();
        continue;
      }
      const spelling = encodeURI(segment);
      const child = node.fixed.get(spelling) ?? emptyNode();
      node.fixed.set(spelling, child);
      node = child;
    }
    node.byMethod.set(method, route);
  }

  find(method: string, path: string): Match<Route> | undefined {
    const values: string[] = [];
    const route = search(this.#root, segmentsOf(path), 0, values, ({ byMethod }) =>
      method === 'HEAD' ? (byMethod.get(method) ?? byMethod.get('GET')) : byMethod.get(method),
    );
    return route && { route, values };
  }

  methodsFor(path: string): string[] {
    const methods: string[] = [];
    search(this.#root, segmentsOf(path), 0, [], ({ byMethod }) => {
      methods.push(...byMethod.keys());
      return undefined;
    });
    return methods;
  }
}

function search<Route>(
  node: Node<Route>,
  segments: readonly string[],
  depth: number,
  values: string[],
  pick: (node: Node<Route>) => Route | undefined,
): Route | undefined {
  const segment = segments[depth];
  if (segment === undefined) return pick(node);
  const fixed = node.fixed.get(segment);
  const found = fixed && search(fixed, segments, depth + 1, values, pick);
  if (found || !node.variable || segment === '') return found;

  values.push(segment);
  const throughVariable = search(node.variable, segments, depth + 1, values, pick);
  if (!throughVariable) values.pop();
  return throughVariable;
}

function segmentsOf(path: string): string[] {
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/');
}

function emptyNode<Route>(): Node<Route> {
  return { fixed: new Map(), byMethod: new Map() };
}
