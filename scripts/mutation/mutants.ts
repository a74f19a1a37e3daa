// Finds every place in a file for one of a few mechanical changes, and compiles them all in, each
// behind a switch. runtime.ts has the switches.
import { ts } from 'ts-morph';

export interface Mutant {
  /** Such as `middleware/auth.ts#12`, by its place among the file's mutants. */
  id: string;
  line: number;
  /** The code as it is, and what it becomes. */
  change: string;
}

interface Site {
  node: ts.Node;
  /** What it can become. Each is one mutant. */
  changes: string[];
  /** The switch around the node, given its first mutant's id and a printer for its parts. */
  render(id: string, print: (node: ts.Node) => string, inner: string): string;
}

const { SyntaxKind: Kind } = ts;
const LOGICAL = [Kind.AmpersandAmpersandToken, Kind.BarBarToken];
const EQUALITY = ['===', '!==', '==', '!=', 'instanceof', 'in'];
const BOUNDARIES: Record<string, string> = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };
const PREDICATES = ['includes', 'some', 'every', 'has', 'hasOwn', 'test', 'startsWith'];
const QUERIES = ['findOne', 'count', 'deleteAll'];

export function mutate(file: string, text: string): { mutants: Mutant[]; instrumented: string } {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const mutants: Mutant[] = [];

  const withChildren = (node: ts.Node): string => {
    let [result, at] = ['', node.getStart()];
    node.forEachChild((child) => {
      result += text.slice(at, child.getStart()) + print(child);
      at = child.getEnd();
    });
    return result + text.slice(at, node.getEnd());
  };
  const printed = new Map<ts.Node, string>();
  const print = (node: ts.Node): string => {
    if (printed.has(node)) return printed.get(node) ?? '';
    let result = withChildren(node);
    const inFunction = ts.findAncestor(node.parent, ts.isFunctionLike) !== undefined;
    for (const { changes, render } of inFunction ? sitesAt(node) : []) {
      const ids = changes.map((change) => {
        const id = `${file}#${mutants.length}`;
        const { line } = source.getLineAndCharacterOfPosition(node.getStart());
        mutants.push({ id, line: line + 1, change: `${brief(node)} → ${change}` });
        return JSON.stringify(id);
      });
      result = render(ids.join(', '), print, result);
    }
    printed.set(node, result);
    return result;
  };
  return { mutants, instrumented: withChildren(source) };
}

function sitesAt(node: ts.Node): Site[] {
  const sites: Site[] = [];
  const add = (changes: string[], render: Site['render']): number =>
    sites.push({ node, changes, render });
  const operator = ts.isBinaryExpression(node) ? node.operatorToken.getText() : '';
  if (ts.isBinaryExpression(node) && BOUNDARIES[operator]) {
    add(
      [BOUNDARIES[operator]],
      (id, print) =>
        `$mutant.boundary(${id}, ${print(node.left)}, '${operator}', ${print(node.right)})`,
    );
  }
  const method = methodOf(node);
  if (
    ts.isCallExpression(node) &&
    ['some', 'every'].includes(method) &&
    !ts.isOptionalChain(node)
  ) {
    const { expression: list } = node.expression as ts.PropertyAccessExpression;
    add(
      [method === 'some' ? 'every' : 'some'],
      (id, print) =>
        `$mutant.quantifier(${id}, ${print(list)}, '${method}', ${node.arguments.map(print).join()})`,
    );
  }
  const isComparison = EQUALITY.includes(operator) || operator in BOUNDARIES;
  if (!isCompound(node) && (isComparison || PREDICATES.includes(method) || isTested(node))) {
    add(['true', 'false'], (id, _print, inner) => `$mutant.condition(${id}, ${inner})`);
  }
  if (ts.isExpressionStatement(node) && !node.getText().startsWith('super(')) {
    add(['removed'], (id, _print, inner) => `{ if ($mutant.keeps(${id})) ${inner} }`);
  }
  if (ts.isSpreadAssignment(node)) {
    add(['removed'], (id, print) => `...$mutant.spread(${id}, ${print(node.expression)})`);
  } else if (ts.isObjectLiteralElement(node) && isQuery(node.parent)) {
    add(['removed'], (id, _print, inner) => `...$mutant.spread(${id}, { ${inner} })`);
  }
  return sites;
}

/** Its operands get the mutants. */
function isCompound(node: ts.Node): boolean {
  return (
    ts.isParenthesizedExpression(node) ||
    (ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken) ||
    (ts.isBinaryExpression(node) && LOGICAL.includes(node.operatorToken.kind))
  );
}

/** Whether only its truth counts. */
function isTested(node: ts.Node): boolean {
  const { parent } = node;
  if (!ts.isExpression(node)) return false;
  if (ts.isIfStatement(parent)) return parent.expression === node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (!isCompound(parent)) return false;
  const isGuard =
    ts.isBinaryExpression(parent) &&
    parent.left === node &&
    parent.operatorToken.kind === Kind.AmpersandAmpersandToken;
  return ts.isPrefixUnaryExpression(parent) || isGuard || isTested(parent);
}

/** An object of conditions for the store. */
function isQuery({ parent }: ts.Node): boolean {
  const isNamed = ts.isPropertyAssignment(parent) || ts.isVariableDeclaration(parent);
  return isNamed ? parent.name.getText() === 'where' : QUERIES.includes(methodOf(parent));
}

function methodOf(node: ts.Node): string {
  const isMethod = ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression);
  return isMethod ? (node.expression as ts.PropertyAccessExpression).name.text : '';
}

function brief(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, ' ');
  return text.length > 70 ? `${text.slice(0, 69)}…` : text;
}
