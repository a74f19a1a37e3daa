import { ts } from 'ts-morph';
import type { Edit, Source } from '../../inject/source.js';
import type { Compiler } from '../compiler.js';
import { requireFor } from './commonjs.js';
import { rewrite } from './rewrite.js';

/** The templates are written for `strict` and ES2023. They do not pass with these options. */
const UNSUPPORTED_OPTIONS = [
  'exactOptionalPropertyTypes',
  'noImplicitReturns',
  'noPropertyAccessFromIndexSignature',
] as const;

/** Makes a module compile, and run as meant, under the app's own tsconfig.json. */
export function forCompiler(module: string, compiler: Compiler): string {
  const { options, target, hasInterop } = compiler;
  let text = module;
  if (!hasInterop) text = rewrite(text, withoutDefaultImports);
  if (options.erasableSyntaxOnly) text = rewrite(text, withoutParameterProperties);
  if (target < ts.ScriptTarget.ES2015) text = rewrite(text, forEs5(options.downlevelIteration));
  if (passesAsItIs(compiler)) return text;
  // Even unchecked, a type that an old `lib` lacks would make declaration output fail.
  return text.replace(/\bErrorOptions\b/g, '{ cause?: unknown }');
}

/** Whether the templates pass the app's type check. If not, it skips them. */
export function passesAsItIs({ options, target, hasInterop, isCurrent }: Compiler): boolean {
  const hasLibrary = options.lib
    ? options.lib.some((name) => /^lib\.es(next|202[3-9])\.d\.ts$/.test(name))
    : target >= ts.ScriptTarget.ES2023;
  return (
    isCurrent &&
    hasLibrary &&
    hasInterop &&
    target >= ts.ScriptTarget.ES2020 &&
    (options.strictNullChecks ?? options.strict ?? false) &&
    !UNSUPPORTED_OPTIONS.some((rule) => options[rule])
  );
}

function insertion(position: number, text: string): Edit {
  return { start: position, end: position, text };
}

function editsFor(source: Source, plan: (node: ts.Node) => Edit[]): Edit[] {
  const edits: Edit[] = [];
  const visit = (node: ts.Node): void => {
    edits.push(...plan(node));
    ts.forEachChild(node, visit);
  };
  visit(source.tree);
  return edits;
}

/** Keeps the compiler from reading the types of packages, which an old one may not understand. */
export function withoutPackageTypes(module: string): string {
  const isPackage = (node: ts.Node | undefined): boolean =>
    !!node && ts.isStringLiteral(node) && !/^(\.|node:|express$)/.test(node.text);
  return rewrite(module, (source) => [
    ...source.tree.statements.filter(ts.isImportDeclaration).flatMap((node) => {
      if (!isPackage(node.moduleSpecifier)) return [];
      const { name, namedBindings } = node.importClause ?? {};
      const entries = (namedBindings as ts.NamedImports | undefined)?.elements ?? [];
      const types = [name, ...entries.map((each) => each.name)].flatMap((each) =>
        each ? `type ${each.text} = any;` : [],
      );
      const isType = node.importClause && ts.isTypeOnlyImportDeclaration(node.importClause);
      const text = [...(isType ? [] : [requireFor(node)]), ...types].join('\n');
      return { start: source.start(node), end: node.end, text };
    }),
    ...source.calls
      .filter((call) => call.expression.kind === ts.SyntaxKind.ImportKeyword)
      .flatMap(({ arguments: [from] }) =>
        from && isPackage(from) ? insertion(from.end, ' as string') : [],
      ),
  ]);
}

/** Without `esModuleInterop`, a default import of a CommonJS package is undefined at run time. */
function withoutDefaultImports(source: Source): Edit[] {
  return source.tree.statements.filter(ts.isImportDeclaration).flatMap((node) => {
    const { name, namedBindings, phaseModifier } = node.importClause ?? {};
    const from = node.moduleSpecifier.getText();
    // A file beside this one is compiled along with it, and so has a real default export.
    if (!name || phaseModifier || /^.\./.test(from)) return [];
    const rest = namedBindings ? `\nimport ${namedBindings.getText()} from ${from};` : '';
    const text = `import ${name.text} = require(${from});${rest}`;
    return [{ start: source.start(node), end: node.end, text }];
  });
}

/** Node's own type stripping, and `erasableSyntaxOnly`, reject `constructor(readonly x)`. */
function withoutParameterProperties(source: Source): Edit[] {
  return editsFor(source, (node) => {
    if (!ts.isConstructorDeclaration(node) || !node.body) return [];
    const [first] = node.body.statements;
    const afterSuper = first?.getText().startsWith('super(') ? first.end : node.body.statements.pos;
    return node.parameters.flatMap(({ modifiers, name, type, questionToken, initializer }) => {
      if (!modifiers?.[0]) return [];
      const start = source.start(modifiers[0]);
      const field = source.text.slice(start, name.end) + (questionToken ? '?' : '');
      const typed = type
        ? `${field}: ${type.getText()}` // With `readonly`, its type would be that one value.
        : `${field.replace('readonly ', '')} = ${initializer?.getText()}`;
      return [
        insertion(node.parent.members.pos, `\n${typed};`),
        { start, end: source.start(name), text: '' },
        insertion(afterSuper, `\nthis.${name.getText()} = ${name.getText()};`),
      ];
    });
  });
}

/** ES5 output loops over arrays only, and its subclasses of Error fail `instanceof`. */
function forEs5(iterates = false): (source: Source) => Edit[] {
  const restore = '\nObject.setPrototypeOf(this, new.target.prototype);';
  return (source) =>
    editsFor(source, (node) => {
      const isLoop = ts.isForOfStatement(node) && !node.awaitModifier;
      if ((isLoop || ts.isSpreadElement(node)) && !iterates) {
        const { expression } = node;
        return [insertion(source.start(expression), 'Array.from('), insertion(expression.end, ')')];
      }
      if (
        !ts.isClassDeclaration(node) ||
        node.heritageClauses?.[0]?.getText() !== 'extends Error'
      ) {
        return [];
      }
      const first = node.members.find(ts.isConstructorDeclaration)?.body?.statements[0];
      const constructor = `\nconstructor(message?: string) { super(message);${restore} }\n`;
      return [first ? insertion(first.end, restore) : insertion(node.end - 1, constructor)];
    });
}
