import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { SourceText } from '../../diagnostics/source-text.js';
import type { SpecSource } from '../source.js';
import type { SpecDocument } from '../types.js';
import { decode } from './decode.js';
import { SPEC_LIMITS, type Limits } from './limits.js';
import { documentOf, type Position } from './positions.js';
import { parseSyntax } from './syntax.js';
import { toData } from './to-data.js';

export interface ReadDocument extends SpecDocument<unknown> {
  /** Decoded, with no byte-order mark and with LF line ends. */
  text: string;
  root: Position;
}

export interface ReadResult {
  /** Also present after errors if the data can still be trusted, as after a duplicate key. */
  document?: ReadDocument;
  diagnostics: Diagnostic[];
}

/** Reads one YAML or JSON file. `file` is relative to the project folder. */
export function readDocument(source: SpecSource, file: string, limits = SPEC_LIMITS): ReadResult {
  const read = readText(source, file, limits);
  return read instanceof SourceText ? parseDocument(read, limits) : { diagnostics: [read] };
}

/** A file's decoded text, or the reason why it has none. */
export function readText(
  source: SpecSource,
  file: string,
  limits = SPEC_LIMITS,
): SourceText | Diagnostic {
  const location = { file, line: 1, column: 1 };
  let content;
  try {
    if ((source.sizeOf(file) ?? 0) > limits.bytes) {
      const message = `The file is larger than the limit of ${limits.bytes / 2 ** 20} MiB.`;
      const remedy = 'Check that it is the right file, or split the service.';
      return diagnostic('spec/limit', location, message, remedy);
    }
    content = source.read(file);
  } catch (error) {
    const message = `The file cannot be read: ${(error as Error).message}.`;
    const remedy = 'Make it a regular file that you can read.';
    return diagnostic('spec/unreadable', location, message, remedy);
  }
  const decoded = decode(file, content);
  return 'problem' in decoded ? decoded.problem : new SourceText(file, decoded.text);
}

function parseDocument(source: SourceText, limits: Limits): ReadResult {
  const syntax = parseSyntax(source, limits.depth);
  if (syntax.diagnostics.length > 0) return { diagnostics: syntax.diagnostics };
  const { data, diagnostics } = syntax.root
    ? toData(syntax.root, source, limits)
    : { data: null, diagnostics: [] };
  if (data === null) {
    const remedy = 'Write at least its first line, such as: version: "1.0"';
    diagnostics.push(diagnostic('spec/empty', source.locate(0), 'The file is empty.', remedy));
  }
  if (data == null) return { diagnostics };
  const start = syntax.root?.range[0] ?? 0;
  const root = { source, key: start, value: start };
  return { document: { ...documentOf(data, root), text: source.text, root }, diagnostics };
}
