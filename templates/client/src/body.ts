import { isBytes, jsonOf } from './plain.js';
import { isJson, type Input, type Route } from './route.js';
import { entriesOf, joined, pairsOf, repeated, type Pair } from './styles.js';

/** A request's body, and its media type unless `fetch` has to set it. */
export function bodyOf(route: Route, input: Input): { body?: unknown; type?: string } {
  const { body, contentType: type = route.sends ?? 'application/json' } = input;
  if (body === undefined) return {};
  if (isJson(type) && !isBytes(body)) return { body: jsonOf(body), type };
  if (isBytes(body) || typeof body === 'string')
    return { body, type: type.includes('*') ? ownType(body) : type };

  const pairs = ([name, value]: [string, unknown], encode: (text: string) => string): Pair[] => {
    const style = route.styles?.form?.[name];
    return style ? pairsOf(name, value, style, encode) : repeated(name, value, encode);
  };
  const fields = entriesOf(body);
  if (!type.startsWith('multipart/')) {
    const encoded = fields.flatMap((field) => pairs(field, encodeURIComponent));
    return { body: joined(encoded, '&'), type };
  }
  const form = new FormData();
  for (const [name, value] of fields) {
    const items = [value].flat();
    if (items.some(isBytes)) {
      for (const file of items)
        form.append(name, file instanceof Blob ? file : new Blob([file as ArrayBuffer]));
    } else for (const pair of pairs([name, value], String)) form.append(...pair);
  }
  return { body: form };
}

/** A range such as `image/*` leaves the choice to the body. */
function ownType(body: unknown): string {
  if (typeof body === 'string') return 'text/plain; charset=utf-8';
  return (body instanceof Blob && body.type) || 'application/octet-stream';
}
