// Reads a template as the linker sees it. It knows only the syntax that templates use.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { Source } from '../../inject/source.js';
import { namesVariable } from '../../inject/syntax.js';

/** What an import or a re-export refers to. */
export interface Binding {
  /** A file, from the root of the standards, or else a package. */
  from: string;
  name: string;
  isType: boolean;
}

/** Some code, with its comments. */
export interface Part {
  text: string;
  variables: Set<string>;
  /** The names after a dot, and any string or destructured name that could be one. */
  properties: Set<string>;
}

export interface Member extends Part {
  name: string;
}

/** A top-level statement, without `export`. With `members`, its text ends at the class's brace. */
export interface Declaration extends Part {
  comments: string;
  names: string[];
  isExported: boolean;
  members?: Member[];
}

export interface Module {
  /** The comment above its imports. */
  heading: string;
  imports: Map<string, Binding>;
  reexports: Map<string, Binding>;
  declarations: Declaration[];
}

/** The members of the classes named in `divisible` are read one by one. */
export function readModule(file: string, text: string, divisible: readonly string[]): Module {
  return Source.with(file, text, (source) => {
    const module: Module = {
      heading: '',
      imports: new Map(),
      reexports: new Map(),
      declarations: [],
    };
    for (const node of source.tree.statements) {
      if (ts.isImportDeclaration(node)) {
        if (node.pos === 0) module.heading = text.slice(0, source.start(node));
        addBindings(module.imports, node, file);
      } else if (ts.isExportDeclaration(node)) addBindings(module.reexports, node, file);
      else module.declarations.push(declarationOf(source, node, divisible));
    }
    return module;
  });
}

function addBindings(
  bindings: Map<string, Binding>,
  node: ts.ImportDeclaration | ts.ExportDeclaration,
  file: string,
): void {
  const specifier = (node.moduleSpecifier as ts.StringLiteral).text;
  const from = specifier.startsWith('.')
    ? posix.join(file, '..', specifier.replace(/\.js$/, '.ts'))
    : specifier;
  const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
  const list = ts.isImportDeclaration(node) ? clause?.namedBindings : node.exportClause;
  if (clause?.name) {
    const isType = ts.isTypeOnlyImportOrExportDeclaration(clause);
    bindings.set(clause.name.text, { from, name: 'default', isType });
  }
  for (const element of (list as ts.NamedImportsOrExports | undefined)?.elements ?? []) {
    const { name, propertyName = name } = element;
    const isType = ts.isTypeOnlyImportOrExportDeclaration(element);
    bindings.set(name.text, { from, name: propertyName.text, isType });
  }
}

function declarationOf(
  source: Source,
  node: ts.Statement,
  divisible: readonly string[],
): Declaration {
  const start = source.start(node);
  const keyword = /^export /.exec(source.textOf(node))?.[0] ?? '';
  const named: readonly ts.Node[] = ts.isVariableStatement(node)
    ? node.declarationList.declarations
    : [node];
  const names = named.flatMap((each) => (each as ts.NamedDeclaration).name?.getText() ?? []);
  const shared = { names, isExported: !!keyword, comments: source.text.slice(node.pos, start) };
  const textUpTo = (end: number): string => source.text.slice(start + keyword.length, end);
  if (!ts.isClassDeclaration(node) || !divisible.includes(names.join())) {
    return { ...shared, ...partOf(node, textUpTo(node.end)) };
  }
  const members = node.members.map((member) => ({
    name: member.name?.getText() ?? 'constructor',
    ...partOf(member, member.getFullText()),
  }));
  return { ...shared, ...partOf(node.name as ts.Node, textUpTo(node.members.pos)), members };
}

function partOf(root: ts.Node, text: string): Part {
  const part: Part = { text, variables: new Set(), properties: new Set() };
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && namesVariable(node)) part.variables.add(node.text);
    else if (ts.isPropertyAccessExpression(node)) part.properties.add(node.name.text);
    else if (ts.isBindingElement(node))
      part.properties.add((node.propertyName ?? node.name).getText());
    else if (ts.isStringLiteral(node)) part.properties.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return part;
}
