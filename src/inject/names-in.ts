import { ts } from 'ts-morph';

/** The identifiers of a script, without those in its comments and strings. */
export function namesIn(text: string): Set<string> {
  const names = new Set<string>();
  const pending: ts.Node[] = [ts.createSourceFile('script.ts', text, ts.ScriptTarget.Latest)];
  for (const node of pending) {
    if (ts.isIdentifier(node)) names.add(node.text);
    // A re-export of everything may stand for any name.
    else if (ts.isExportDeclaration(node) && !node.exportClause) names.add('*');
    else ts.forEachChild(node, (child) => void pending.push(child));
  }
  return names;
}
