import { posix } from 'node:path';
import { ts } from 'ts-morph';
import { parseDocument } from 'yaml';
import { Source } from '../inject/source.js';
import { isScript } from '../inject/target.js';
import { hashOf } from '../workspace/text.js';
import { cached } from './cached.js';

/**
 * Hashes a generated file so that formatting makes no difference. These files are among the app's
 * own, so its formatter will run over them.
 */
export function fingerprint(file: string, text: string): string {
  return cached(['fingerprint', posix.extname(file), text], () => hashOf(essenceOf(file, text)));
}

function essenceOf(file: string, text: string): string {
  if (file.endsWith('.yaml')) return reportData(text, 'line');
  return isScript(file) ? syntaxOf(file, text) : text.replace(/[\s,]/g, '');
}

/** `ignoredKey` is for line numbers, which move whenever the user edits a file. */
export function reportData(text: string, ignoredKey?: string): string {
  const document = parseDocument(text, { logLevel: 'silent' });
  if (document.errors.length > 0) return text;
  const replacer = (key: string, value: unknown): unknown => (key === ignoredKey ? 0 : value);
  return JSON.stringify(document, replacer);
}

function syntaxOf(file: string, text: string): string {
  return Source.with(file, text, (source) => {
    const visit = (node: ts.Node): string => {
      if (ts.isParenthesizedExpression(node)) return visit(node.expression);
      if (ts.isParenthesizedTypeNode(node)) return visit(node.type);
      if (ts.isEmptyStatement(node) || ts.isSemicolonClassElement(node)) return '';
      const { name } = (node.parent as ts.NamedDeclaration | undefined) ?? {};
      if (name === node && ts.isStringLiteral(node)) return node.text;
      if (ts.isMemberName(node)) return node.text;
      if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) {
        return `${ts.isNumericLiteral(node) ? '#' : ''}${JSON.stringify(node.text)}`;
      }
      const parts: string[] = [];
      ts.forEachChild(node, (child) => void parts.push(visit(child)));
      return `(${labelOf(node)} ${parts.filter(Boolean).join(' ')})`;
    };
    const comments = source.comments.map(({ body }) => body.replace(/\s+/g, ' '));
    return [visit(source.tree), ...comments, source.syntaxError?.message].join('\n');
  });
}

/** Uses the name of the syntax kind, since its number changes with the compiler's version. */
function labelOf(node: ts.Node): string {
  const { operator } = node as { operator?: ts.SyntaxKind };
  const keyword = ts.isVariableDeclarationList(node) ? /\w+/.exec(node.getText())?.[0] : '';
  return `${ts.SyntaxKind[node.kind]}${operator ? ts.tokenToString(operator) : ''}${keyword}`;
}
