import type { Response } from 'express';
import type { DescribedFile, Download } from '../../resources/download.js';
import { isStream, sendRaw } from '../media/send-raw.js';
import { isAllowedType, plainName } from './file-types.js';

type Chunks = AsyncIterable<string | Uint8Array>;

/** Sends it as an attachment, so that a browser never runs an uploaded page. */
export async function sendFile(
  res: Response,
  status: number,
  types: readonly string[],
  download: Download,
): Promise<void> {
  const file = isDescribed(download) ? download : { body: download };
  const own: Partial<File> = file.body instanceof Blob ? file.body : {};
  const { body, name = own.name ?? '', type = own.type ?? '', size } = file;
  const [only = '*', other] = types;
  const fallback = other || only.includes('*') ? 'application/octet-stream' : only;
  const isCounted = size !== undefined && isStream(body);
  const headers = {
    'Content-Type': /^[ -~]*$/.test(type) && isAllowedType(type, types) ? type : fallback,
    'Content-Disposition': dispositionOf(plainName(name)),
    'X-Content-Type-Options': 'nosniff',
    ...(isCounted && { 'Content-Length': String(size) }),
  };
  await sendRaw(res, {
    status,
    headers,
    body: isCounted ? exactly(size, body) : body,
    isJson: false,
  });
}

/** A file of another size than was announced must not look complete, even when it is compressed. */
async function* exactly(size: number, chunks: Chunks): Chunks {
  let count = 0;
  for await (const chunk of chunks) {
    if ((count += Buffer.byteLength(chunk)) > size) break;
    yield chunk;
  }
  if (count !== size) throw new Error(`The file does not have the ${size} bytes of its size`);
}

function isDescribed(download: Download): download is DescribedFile {
  return typeof download === 'object' && 'body' in download && !isStream(download);
}

/** RFC 6266: an ASCII name for old clients, and the whole one in UTF-8. */
function dispositionOf(name: string): string {
  if (name === '') return 'attachment';
  const ascii = name.replace(/[^ -~]|["%]/gu, '_');
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `attachment; filename="${ascii}"${ascii === name ? '' : `; filename*=UTF-8''${encoded}`}`;
}
