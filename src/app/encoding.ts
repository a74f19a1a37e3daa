import { losslessEncoding } from '../workspace/text.js';

const BOM = '\uFEFF';

/** A file's text and its encoder, which turns unchanged text back into the same bytes. */
export interface Decoded {
  text: string;
  encode(text: string): Buffer;
}

export function decode(content: Buffer): Decoded {
  const start = content.subarray(0, 3).toString('hex');
  if (content.length % 2 === 0 && /^(fffe|feff)/.test(start)) {
    const inOrder = (bytes: Buffer): Buffer => (start.startsWith('fe') ? bytes.swap16() : bytes);
    return {
      text: inOrder(Buffer.from(content)).toString('utf16le'),
      encode: (text) => inOrder(Buffer.from(text, 'utf16le')),
    };
  }
  const encoding = losslessEncoding(content);
  if (start !== 'efbbbf') {
    return { text: content.toString(encoding), encode: (text) => Buffer.from(text, encoding) };
  }
  return {
    text: BOM + content.toString(encoding, 3),
    encode: (text) => Buffer.concat([Buffer.from(BOM), Buffer.from(text.slice(1), encoding)]),
  };
}
