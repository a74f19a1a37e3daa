import { ts } from 'ts-morph';

/** Adds an entry to the object at `path`, in order if it is sorted. No other byte changes. */
export function addEntry(text: string, path: string[], key: string, value: string): string {
  const object = objectAt(text, path);
  const entry = `${JSON.stringify(key)}: ${value}`;
  const { properties } = object;
  const last = properties.at(-1);
  if (!last) {
    const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
    const lineAt = (depth: number): string =>
      (text.includes('\r\n') ? '\r\n' : '\n') + indent.repeat(depth);
    const inside = lineAt(path.length + 1) + entry + lineAt(path.length);
    return splice(text, properties.pos, object.end - 1, inside);
  }
  const next = path.length > 0 ? properties.find((other) => keyOf(other) > key) : undefined;
  const gap = /^\s*/.exec(text.slice((next ?? last).pos))?.[0] ?? '';
  return next
    ? splice(text, next.pos, next.pos, `${gap}${entry},`)
    : splice(text, last.end, last.end, `,${gap}${entry}`);
}

export interface Insertion {
  at: number;
  text: string;
}

/** What adds `item` to the list `key` of the top-level object `section`, which need not exist. */
export function itemInsertion(
  text: string,
  section: string,
  key: string,
  item: string,
): Insertion | undefined {
  const steps = [
    [section, `"${section}": { "${key}": [${JSON.stringify(item)}] }`],
    [key, `"${key}": [${JSON.stringify(item)}]`],
  ] as const;
  let node: ts.Node | undefined = ts.parseJsonText('', text).statements[0]?.expression;
  for (const [name, entry] of steps) {
    if (!node || !ts.isObjectLiteralExpression(node)) return undefined;
    const found = node.properties.find((each) => keyOf(each) === name);
    if (!found) return appended(text, node.properties, entry, ' ');
    node = (found as ts.PropertyAssignment).initializer;
  }
  if (!node || !ts.isArrayLiteralExpression(node)) return undefined;
  return appended(text, node.elements, JSON.stringify(item), '');
}

function appended(
  text: string,
  list: ts.NodeArray<ts.Node>,
  entry: string,
  pad: string,
): Insertion {
  const last = list.at(-1);
  if (!last) return { at: list.pos, text: pad + entry + pad };
  const gap = /^\s*/.exec(text.slice(last.pos))?.[0] || ' ';
  return { at: last.end, text: `,${gap}${entry}` };
}

/** The inverse of `addEntry`. */
export function removeEntry(text: string, path: string[], key: string): string {
  const object = objectAt(text, path);
  const index = object.properties.findIndex((entry) => keyOf(entry) === key);
  const [previous, entry, next] = [-1, 0, 1].map((offset) => object.properties[index + offset]);
  if (!entry) return text;
  if (next) return splice(text, entry.pos, next.pos, '');
  return previous
    ? splice(text, previous.end, entry.end, '')
    : splice(text, entry.pos, object.end - 1, '');
}

function objectAt(text: string, path: string[]): ts.ObjectLiteralExpression {
  let node: ts.Node | undefined = ts.parseJsonText('package.json', text).statements[0]?.expression;
  for (const key of path) {
    const { properties } = node as ts.ObjectLiteralExpression;
    node = (properties.findLast((entry) => keyOf(entry) === key) as ts.PropertyAssignment)
      .initializer;
  }
  return node as ts.ObjectLiteralExpression;
}

function keyOf({ name }: ts.ObjectLiteralElementLike): string {
  return (name as ts.StringLiteral).text;
}

function splice(text: string, start: number, end: number, insert: string): string {
  return text.slice(0, start) + insert + text.slice(end);
}
