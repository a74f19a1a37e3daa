import type { Response } from 'express';
import type { DescribedFile, Download } from '../../resources/download.js';
import { sendRaw } from '../media/send-raw.js';
import { isAllowedType, plainName } from './file-types.js';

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
  const headers = {
    'Content-Type': /^[ -~]*$/.test(type) && isAllowedType(type, types) ? type : fallback,
    'Content-Disposition': dispositionOf(plainName(name)),
    'X-Content-Type-Options': 'nosniff',
    ...(size !== undefined && { 'Content-Length': String(size) }),
  };
  // More bytes than announced would be read as the start of the next response.
  res.strictContentLength = true;
  await sendRaw(res, { status, headers, body, isJson: false });
}

function isDescribed(download: Download): download is DescribedFile {
  return typeof download === 'object' && 'body' in download && !(Symbol.asyncIterator in download);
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
