import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { SourceText } from '../../diagnostics/source-text.js';

export type Decoded = { text: string } | { problem: Diagnostic };

// eslint-disable-next-line no-control-regex -- the characters that YAML forbids
const CONTROL_CHARACTER = /[\x00-\x08\x0b\x0c\x0e-\x1f]/;

/** The text of a UTF-8 or UTF-16 file, with no byte-order mark and with LF line ends. */
export function decode(file: string, content: Uint8Array | string): Decoded {
  const remedy = 'Save the file as UTF-8.';
  let text: string;
  if (typeof content === 'string') text = normalize(content);
  else {
    const encoding = encodingOf(content);
    try {
      text = normalize(new TextDecoder(encoding, { fatal: true }).decode(content));
    } catch {
      const lossy = normalize(new TextDecoder(encoding).decode(content));
      const message = `These bytes are not valid ${encoding.toUpperCase()}.`;
      const location = new SourceText(file, lossy).locate(lossy.indexOf('\uFFFD'));
      return { problem: diagnostic('spec/encoding', location, message, remedy) };
    }
  }
  const control = text.search(CONTROL_CHARACTER);
  if (control === -1) return { text };
  const code = text.charCodeAt(control).toString(16).toUpperCase().padStart(4, '0');
  const message = `The file contains the control character U+${code}.`;
  const location = new SourceText(file, text).locate(control);
  return { problem: diagnostic('spec/encoding', location, message, `Remove it. ${remedy}`) };
}

/** Without a byte-order mark, UTF-16 is detected by the zero byte of its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

function normalize(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\r\n|\r\n?/g, '\n');
}
