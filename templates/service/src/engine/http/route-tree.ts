interface Node<Route> {
  fixed: Map<string, Node<Route>>;
  /** The children for segments such as `{name}.{format}`, by the text around the parameters. */
  mixed?: { texts: string[]; node: Node<Route> }[];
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
 * a partly fixed one, and that over a parameter, whichever was added first.
 * Case matters, except in percent-escapes; one trailing slash does not.
 */
export class RouteTree<Route> {
  readonly #root = emptyNode<Route>();

  add(method: string, path: string, route: Route): void {
    let node = this.#root;
    for (const segment of normalized(path).split('/')) node = childFor(node, segment);
    node.byMethod.set(method, route);
  }

  find(method: string, path: string): Match<Route> | undefined {
    const values: string[] = [];
    const route = search(this.#root, normalized(path), 0, values, ({ byMethod }) =>
      method === 'HEAD' ? (byMethod.get(method) ?? byMethod.get('GET')) : byMethod.get(method),
    );
    return route && { route, values };
  }

  methodsFor(path: string): string[] {
    const methods: string[] = [];
    search(this.#root, normalized(path), 0, [], ({ byMethod }) => {
      methods.push(...byMethod.keys());
      return undefined;
    });
    return methods;
  }
}

function search<Route>(
  node: Node<Route>,
  path: string,
  start: number,
  values: string[],
  pick: (node: Node<Route>) => Route | undefined,
): Route | undefined {
  if (start > path.length) return pick(node);
  const slash = path.indexOf('/', start);
  const end = slash < 0 ? path.length : slash;
  const segment = path.slice(start, end);
  const fixed = node.fixed.get(segment);
  const found = fixed && search(fixed, path, end + 1, values, pick);
  if (found || segment === '') return found;

  const count = values.length;
  if (node.mixed) {
    for (const { texts, node: child } of node.mixed) {
      const fits = takeValues(segment, texts, values);
      const throughMixed = fits ? search(child, path, end + 1, values, pick) : undefined;
      if (throughMixed) return throughMixed;
      values.length = count;
    }
  }
  if (!node.variable) return undefined;
  values.push(segment);
  const throughVariable = search(node.variable, path, end + 1, values, pick);
  if (!throughVariable) values.pop();
  return throughVariable;
}

/** Adds the values between `texts`, matching from the right: `a.b.csv` has the format `csv`. */
function takeValues(segment: string, texts: readonly string[], values: string[]): boolean {
  const [first = '', last = ''] = [texts[0], texts.at(-1)];
  if (!segment.startsWith(first) || !segment.endsWith(last)) return false;
  let rest = segment.slice(first.length, segment.length - last.length);
  const taken: string[] = [];
  for (const text of texts.slice(1, -1).reverse()) {
    const at = rest.lastIndexOf(text, rest.length - text.length - 1);
    if (at < 1) return false;
    taken.unshift(rest.slice(at + text.length));
    rest = rest.slice(0, at);
  }
  values.push(rest, ...taken);
  return rest !== '';
}

function childFor<Route>(node: Node<Route>, segment: string): Node<Route> {
  // An escape that the path already has stays as it is.
  const texts = segment
    .split(/\{[^}]*\}/)
    .map((text) => encodeURI(text).replace(/%25(?=\w\w)/g, '%'));
  const [spelling = ''] = texts;
  if (texts.length === 1) {
    const child = node.fixed.get(spelling) ?? emptyNode();
    // Browsers leave a few characters, such as [ and |, as they are.
    node.fixed.set(spelling, child).set(segment, child);
    return child;
  }
  if (texts.join('') === '') return (node.variable ??= emptyNode());

  const mixed = (node.mixed ??= []);
  const known = mixed.find((each) => each.texts.join('/') === texts.join('/'));
  if (known) return known.node;
  const child = emptyNode<Route>();
  mixed.push({ texts, node: child });
  mixed.sort((a, b) => b.texts.join('').length - a.texts.join('').length);
  return child;
}

/**
 * An escaped letter is not decoded: `/%61dmin` would reach an operation past the middleware, or the
 * proxy's rule, that guards `/admin`.
 */
function normalized(path: string): string {
  const trimmed = path.endsWith('/') ? path.slice(0, -1) : path;
  if (!trimmed.includes('%')) return trimmed;
  return trimmed.replace(/%[\da-f]{2}/gi, (escape) => escape.toUpperCase());
}

function emptyNode<Route>(): Node<Route> {
  return { fixed: new Map(), mixed: undefined, variable: undefined, byMethod: new Map() };
}
