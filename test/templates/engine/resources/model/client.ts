import { expect } from 'vitest';
import { User } from '../../../../support/users.js';

const METHODS = { create: 'POST', update: 'PATCH', replace: 'PUT', delete: 'DELETE' };
const isPlaceholder = (value) => typeof value === 'string' && value.startsWith('<');

/** Sends the model's requests to one service, and learns what each `<name>` is there. */
export class Client {
  chosen = new Map();
  writes = '';

  constructor(
    readonly name,
    readonly service,
  ) {}

  /** `value` with its placeholders filled in. A new one takes what `actual` has in its place. */
  fill(value, actual = undefined) {
    if (Array.isArray(value)) return value.map((item, index) => this.fill(item, actual?.[index]));
    if (value && typeof value === 'object') {
      const entries = Object.keys(value).map((key) => [key, this.fill(value[key], actual?.[key])]);
      return Object.fromEntries(entries);
    }
    if (!isPlaceholder(value)) return value;
    if (!this.chosen.has(value) && typeof actual === 'string') {
      // A later version of a row has a later time, or its placeholder stays and differs.
      const row = /^<time \d+\./.exec(value)?.[0];
      const times = row ? [...this.chosen].filter(([name]) => name.startsWith(row)) : [];
      if (times.every(([, time]) => time < actual)) this.chosen.set(value, actual);
    }
    return this.chosen.get(value) ?? value;
  }

  async check(request, expected) {
    const { user, action, body, ifMatch, ...rest } = this.fill(request);
    const method = action === 'restore' ? 'POST' : (METHODS[action] ?? 'GET');
    const url = urlOf(action, rest);
    const headers = ifMatch && { 'if-match': ifMatch };
    const response = await User.issued(this.service, user).call(method, url, body, { headers });
    const { status, code } = response;
    const line = [user.sub, user.org_id, method, url, ifMatch, JSON.stringify(body), status];
    const trace = `${this.writes}\n${line.filter(Boolean).join(' ')}`;
    if (method !== 'GET' && status < 300) this.writes = trace;
    const etag = expected.etag && response.headers.get('etag');
    const actual = { status, code, etag, data: response.data ?? undefined };
    expect(actual, `${this.name}, after:${trace}\n`).toEqual(this.fill(expected, actual));
  }
}

function urlOf(action, { type, parentKey, key, filters = [], q, sort, include, ...options }) {
  const suffix = ['restore', 'history'].includes(action) && action;
  const parts = [parentKey && 'customers', parentKey, `${type.toLowerCase()}s`, key, suffix];
  const { page, size, after } = options;
  const parameters = { q, sort, include, page, size, after };
  for (const { name, operator, operands } of filters) {
    parameters[operator === 'eq' ? name : `${name}[${operator}]`] = operands;
  }
  const query = Object.entries(parameters)
    .map(([name, value]) => [name, [value ?? []].flat().map(encodeURIComponent)])
    .flatMap(([name, values]) => (values.length > 0 ? `${name}=${values.join(',')}` : []));
  return `/${parts.filter(Boolean).map(encodeURIComponent).join('/')}?${query.join('&')}`;
}
