import { ts } from 'ts-morph';

/** Whether a script has this identifier, outside its comments and strings, or may re-export it. */
export function mentions(text: string | undefined, name: string): boolean {
  const pending: ts.Node[] = [ts.createSourceFile('script.ts', text ?? '', ts.ScriptTarget.Latest)];
  for (const node of pending) {
    if (ts.isIdentifier(node) && node.text === name) return true;
    if (ts.isExportDeclaration(node) && !node.exportClause) return true;
    ts.forEachChild(node, (child) => void pending.push(child));
  }
  return false;
}
