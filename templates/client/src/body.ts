import { pairsOf, textOf } from './parameters.js';
import { isJson, type Input, type Route } from './route.js';

/** A request's body, and its media type unless `fetch` has to write that. */
export function bodyOf(route: Route, input: Input): { body?: unknown; type?: string } {
  const { body, contentType: type = route.sends ?? 'application/json' } = input;
  if (body === undefined) return {};
  const isBytes = body instanceof Blob || body instanceof ArrayBuffer || ArrayBuffer.isView(body);
  if (isJson(type) && !isBytes) return { body: JSON.stringify(body), type };
  const hasFields = typeof body === 'object' && !isBytes;
  if (hasFields && /^multipart\/form-data/i.test(type)) {
    const form = new FormData();
    for (const [name, value] of fieldsOf(body)) {
      for (const item of [value].flat())
        form.append(name, item instanceof Blob ? item : textOf(item));
    }
    return { body: form };
  }
  if (hasFields && /^application\/x-www-form-urlencoded/i.test(type)) {
    const pairs = fieldsOf(body).flatMap(([name, value]) => {
      const style = route.styles?.form?.[name];
      return style ? pairsOf(name, value, style) : pairsOf(name, [value].flat(), {});
    });
    return { body: pairs.join('&'), type };
  }
  if (!type.includes('*')) return { body, type };
  // A range such as image/* leaves the choice to the body.
  if (typeof body === 'string') return { body, type: 'text/plain; charset=utf-8' };
  return { body, type: (body instanceof Blob && body.type) || 'application/octet-stream' };
}

function fieldsOf(body: unknown): [name: string, value: unknown][] {
  return Object.entries(body as object).filter(
    ([, value]) => value !== undefined && value !== null,
  );
}
