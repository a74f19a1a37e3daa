import { createRequire } from 'node:module';
import type { ts as Ast } from 'ts-morph';
import type { Json } from '../../json.js';

/** Loaded by the first parse. That takes over half a second, and not every command needs it. */
let ts: typeof Ast;

/** The text between the quotes of an import, and its offset. */
export interface Specifier {
  text: string;
  start: number;
  end: number;
}

/** What a TypeScript file imports and exports, found by syntax alone. */
export class ModuleSyntax {
  readonly #tree: Ast.SourceFile;

  constructor(text: string) {
    ({ ts } = createRequire(import.meta.url)('ts-morph') as { ts: typeof Ast });
    this.#tree = ts.createSourceFile('module.ts', text, ts.ScriptTarget.Latest, true);
  }

  get error(): { start: number; message: string } | undefined {
    // The public API for these builds a whole program, which is slow.
    const { parseDiagnostics } = this.#tree as { parseDiagnostics?: Ast.DiagnosticWithLocation[] };
    const [first] = parseDiagnostics ?? [];
    const message = ts.flattenDiagnosticMessageText(first?.messageText, ' ');
    return first && { start: first.start, message };
  }

  /** In the order of the text. An `import()` of a computed name is not among them. */
  get specifiers(): Specifier[] {
    const found: Specifier[] = [];
    const visit = (node: Ast.Node): void => {
      const name = specifierOf(node);
      if (name && ts.isStringLiteralLike(name)) {
        found.push({ text: name.text, start: name.getStart() + 1, end: name.end - 1 });
      }
      ts.forEachChild(node, visit);
    };
    visit(this.#tree);
    return found;
  }

  /** The names of the exported values, `default` among them. */
  get exports(): string[] {
    return this.#tree.statements.flatMap(exportsOf);
  }

  /** The specifier of each `export * from`. */
  get starExports(): string[] {
    return this.#tree.statements
      .filter(ts.isExportDeclaration)
      .filter(({ exportClause, isTypeOnly }) => !exportClause && !isTypeOnly)
      .map(({ moduleSpecifier }) => (moduleSpecifier as Ast.StringLiteral).text);
  }

  /** The offset of the first `import.meta` or top-level `await`, which CommonJS lacks. */
  get esmOnly(): number | undefined {
    const find = (node: Ast.Node): Ast.Node | undefined =>
      isEsmOnly(node) ? node : ts.forEachChild(node, find);
    return find(this.#tree)?.getStart();
  }

  /** The value of `export const NAME = …`, or the offset of the part that is not a literal. */
  constant(name: string): { value: Json; start: number } | { start: number } {
    const declaration = this.#tree.statements
      .filter(ts.isVariableStatement)
      .flatMap(({ declarationList }) => declarationList.declarations)
      .find((each) => each.name.getText() === name);
    if (!declaration?.initializer) return { start: 0 };
    try {
      return { value: literalOf(declaration.initializer), start: declaration.getStart() };
    } catch (error) {
      if (error instanceof NotLiteral) return { start: error.node.getStart() };
      throw error;
    }
  }
}

function specifierOf(node: Ast.Node): Ast.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (ts.isImportTypeNode(node)) return (node.argument as Ast.LiteralTypeNode).literal;
  const isImport =
    ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isImport ? node.arguments[0] : undefined;
}

function isEsmOnly(node: Ast.Node): boolean {
  if (ts.isMetaProperty(node)) return node.keywordToken === ts.SyntaxKind.ImportKeyword;
  const awaits = ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword;
  return awaits && !ts.findAncestor(node, ts.isFunctionLike);
}

function namesIn(name: Ast.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((each) =>
    ts.isBindingElement(each) ? namesIn(each.name) : [],
  );
}

function exportsOf(node: Ast.Statement): string[] {
  if (ts.isExportAssignment(node)) return node.isExportEquals ? [] : ['default'];
  if (ts.isExportDeclaration(node)) {
    const { exportClause: list, isTypeOnly } = node;
    if (isTypeOnly || !list || !ts.isNamedExports(list)) return [];
    return list.elements.filter((each) => !each.isTypeOnly).map(({ name }) => name.text);
  }
  const has = (kind: Ast.SyntaxKind): boolean =>
    ts.canHaveModifiers(node) && !!ts.getModifiers(node)?.some((each) => each.kind === kind);
  if (!has(ts.SyntaxKind.ExportKeyword)) return [];
  if (ts.isVariableStatement(node)) {
    return node.declarationList.declarations.flatMap(({ name }) => namesIn(name));
  }
  if (!ts.isFunctionDeclaration(node)) return [];
  return [has(ts.SyntaxKind.DefaultKeyword) ? 'default' : (node.name?.text ?? '')];
}

class NotLiteral extends Error {
  constructor(readonly node: Ast.Node) {
    super();
  }
}

function literalOf(node: Ast.Node): Json {
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) return literalOf(node.expression);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isArrayLiteralExpression(node)) return node.elements.map(literalOf);
  if (ts.isObjectLiteralExpression(node)) return Object.fromEntries(node.properties.map(entryOf));
  const text = node.getText().replaceAll('_', '');
  if (/^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?)$/.test(text)) return JSON.parse(text) as Json;
  throw new NotLiteral(node);
}

function entryOf(node: Ast.ObjectLiteralElementLike): [string, Json] {
  if (!ts.isPropertyAssignment(node) || ts.isComputedPropertyName(node.name)) {
    throw new NotLiteral(node);
  }
  return [node.name.text, literalOf(node.initializer)];
}
