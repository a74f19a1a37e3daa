// OpenAPI's serialization styles for values in a URL or a header.
import type { Parameter } from './contract.js';
import { isObject } from './response.js';

const DELIMITERS: Record<string, string> = { spaceDelimited: '%20', pipeDelimited: '%7C' };

export function text(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function encoded(value: unknown): string {
  return encodeURIComponent(text(value));
}

export function partsOf(value: unknown, explode = false, serialize = encoded): string[] {
  if (!isObject(value)) return [value].flat().map(serialize);
  return Object.entries(value).map((pair) => pair.map(serialize).join(explode ? '=' : ','));
}

export function inPath({ name, style, explode }: Parameter, value: unknown): string {
  const parts = partsOf(value, explode);
  if (style === 'label') return `.${parts.join(explode ? '.' : ',')}`;
  if (style !== 'matrix') return parts.join(',');
  return `;${inQuery({ name, in: 'path', explode: explode ?? false }, value).join(';')}`;
}

export function inQuery(parameter: Parameter, value: unknown): string[] {
  const { name, style = 'form', explode = style === 'form' } = parameter;
  const key = encoded(name);
  if (style === 'deepObject' && isObject(value)) {
    return Object.entries(value).flatMap(([field, part]) =>
      inQuery({ ...parameter, name: `${name}[${field}]`, explode: true }, part),
    );
  }
  if (explode)
    return partsOf(value, true).map((part) => (isObject(value) ? part : `${key}=${part}`));
  const parts = partsOf(isObject(value) ? Object.entries(value).flat() : value);
  return [`${key}=${parts.join(DELIMITERS[style] ?? ',')}`];
}
