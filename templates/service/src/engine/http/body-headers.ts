import type { IncomingHttpHeaders } from 'node:http';

export const MERGE_PATCH = /^application\/merge-patch\+json[ \t]*(;|$)/i;

/** The other names of UTF-8, in IANA's registry and in the Encoding Standard. */
const UTF8_ALIAS =
  /(;[ \t]*charset=)("?)((cs|unicode11|(x-)?unicode20)?utf8|unicode-1-1-utf-8)\2(?=[ \t;]|$)/i;

/** Rewrites the charset and encoding aliases that Express's body parsers do not know. */
export function normalizeBodyHeaders(headers: IncomingHttpHeaders): void {
  const { 'content-type': type, 'content-encoding': encoding } = headers;
  if (type?.includes(';')) headers['content-type'] = type.replace(UTF8_ALIAS, '$1utf-8');
  if (encoding === undefined) return;
  const codings = encoding
    .split(',')
    .map((coding) => coding.trim().replace(/^x-gzip$/i, 'gzip'))
    .filter((coding) => !/^(identity)?$/i.test(coding));
  headers['content-encoding'] = codings.join(', ') || 'identity';
}
