// Finds the injected imports. An import sorter or an editor may have moved them out of their
// region, moved the user's into it, or merged the two.
import { ts } from 'ts-morph';
import { moduleOfDeclaration } from './modules.js';
import { canonicalName, NAMES, type Name } from './names.js';
import { regionAt, type Region } from './regions.js';
import type { Source } from './source.js';

type Entry = ts.ImportSpecifier | ts.BindingElement;

export interface Import {
  name: Name;
  local: string;
  specifier: string;
  entry: Entry;
  statement: ts.Statement;
}

const MIDDLEWARE = /^\..*\b(standards(\/index)?|middleware\/(setup|response))(\.[cm]?[jt]s)?$/;

export function findOwnImports(source: Source, region: Region, regions: Region[]): Import[] {
  const all = source.tree.statements.flatMap((statement) =>
    entriesOf(statement).flatMap((entry) => {
      const local = entry.name.getText();
      const name = canonicalName(local);
      const specifier = moduleOfDeclaration(entry);
      const isOwn = name && name === (entry.propertyName ?? entry.name).getText();
      return isOwn && specifier ? { name, local, specifier, entry, statement } : [];
    }),
  );
  const isInside = ({ statement }: Import): boolean =>
    statement.end > region.start && statement.end < region.end;
  const isUsedInRegion = ({ name, local }: Import): boolean =>
    source.namesakes.some(
      (node) => node.text === local && regionAt(regions, NAMES[name].region, source.start(node)),
    );
  const inside = all.filter((each) => isInside(each) && each.specifier.startsWith('.'));
  const moved = all.filter(
    (each) =>
      !isInside(each) &&
      MIDDLEWARE.test(each.specifier) &&
      !inside.some(({ specifier }) => moduleName(specifier) === moduleName(each.specifier)) &&
      isUsedInRegion(each),
  );
  return [...inside, ...moved];
}

/** A fixer may drop `/index`, or add or drop an extension. */
function moduleName(specifier: string): string {
  return specifier.replace(/(\/index)?(\.[cm]?[jt]s)?$/, '');
}

/** Whether the statement imports nothing but injected names. */
export function isWhollyOwn(statement: ts.Statement, imports: readonly Import[]): boolean {
  const own = imports.filter((each) => each.statement === statement);
  const hasMore = ts.isImportDeclaration(statement)
    ? statement.importClause?.name
    : ts.isVariableStatement(statement) && statement.declarationList.declarations[1];
  return own.length > 0 && own.length === entriesOf(statement).length && !hasMore;
}

/** The names in `import { a } from` or `const { a } = require()`. */
function entriesOf(statement: ts.Statement): readonly Entry[] {
  const [variable] = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : [];
  const list = ts.isImportDeclaration(statement)
    ? statement.importClause?.namedBindings
    : variable?.name;
  return list && (ts.isNamedImports(list) || ts.isObjectBindingPattern(list)) ? list.elements : [];
}
