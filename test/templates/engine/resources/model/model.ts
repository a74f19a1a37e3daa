import { isDeepStrictEqual } from 'node:util';
import { comparable, fold, matches, orderBy, withEveryPlace } from './queries.js';
import { fieldsOf, includeName, referencesOf, resources } from './spec.js';

const CODES = {
  403: 'auth/forbidden',
  404: 'resource/not_found',
  409: 'resource/conflict',
  412: 'resource/precondition_failed',
  422: 'validation/failed',
};

const idsIn = (value) => [value ?? []].flat();
const versionOf = ({ serial, version }) => `${serial}.${version}`;
const pageOf = (all, { page = 1, size = 20 }) => {
  const items = all.slice((page - 1) * size, page * size);
  return { items, total: all.length, page, size, pages: Math.ceil(all.length / size) };
};

/** What the docs say that the service does. A `<name>` stands for a value that it chooses. */
export class Model {
  rows = [];
  /** The row's version for each ETag, and the last row for each cursor. */
  issued = new Map();
  deletes = 0;

  /** `reach` is told of each outcome that the test wants to have seen. */
  constructor(readonly reach) {}

  handle(request) {
    const mayRollBack = request.body || request.action === 'restore';
    const before = mayRollBack ? structuredClone(this.rows) : this.rows;
    try {
      if (!request.user.org_id) this.refuse(403, 'no claim');
      const { user, type, parentKey } = request;
      const parent = resources[type].parent;
      const parentId = parent && this.find({ user, type: parent, key: parentKey }).id;
      return { status: 200, ...this[request.action]({ ...request, parentId }) };
    } catch (thrown) {
      if (thrown instanceof Error) throw thrown;
      this.rows = before;
      return thrown;
    }
  }

  refuse(status, why) {
    this.reach(`${status} ${why}`);
    throw { status, code: CODES[status] };
  }

  row = (id) => this.rows.find((row) => row.id === id);
  allows = (user, rule, row) => resources[row.type].access?.[rule] || row.creator === user.sub;
  mayRead = (user, row) =>
    row?.tenant === user.org_id && !row.hiddenBy && this.allows(user, 'read', row);
  siblings = ({ type, tenant, parentId }) =>
    this.rows.filter((r) => r.type === type && r.tenant === tenant && r.parentId === parentId);

  find({ user, type, parentId, key, ifMatch, action }, rule = 'read') {
    const keyField = resources[type].key;
    const named = this.siblings({ type, tenant: user.org_id, parentId }).filter((row) =>
      keyField ? fold(row.values[keyField]) === fold(key) : row.id === key,
    );
    // A restore means the row that was hidden last, even if a visible one has taken its key.
    const [hidden] = named.filter((row) => row.hiddenBy).sort((a, b) => b.hiddenBy - a.hiddenBy);
    const row = (action === 'restore' && hidden) || named.find((each) => !each.hiddenBy);
    if (!row) this.refuse(404, 'no row');
    if (!this.allows(user, rule, row)) this.refuse(403, rule);
    if (!ifMatch || ifMatch === '*') return row;
    if (this.issued.get(ifMatch) !== versionOf(row))
      this.refuse(412, action === 'replace' ? 'update' : action);
    this.reach('current ETag');
    return row;
  }

  issue(name, meaning) {
    const placeholder = `<${name} ${this.issued.size}>`;
    this.issued.set(placeholder, meaning);
    return placeholder;
  }

  show(user, row, include = []) {
    const { id, serial, type } = row;
    const times = { created_at: `<created ${serial}>`, updated_at: `<time ${versionOf(row)}>` };
    const { pin, ...data } = { id, ...times, ...row.values };
    for (const [name, field] of referencesOf(type)) {
      const paths = include.map((path) => path.split('.'));
      const asked = paths.filter(([first]) => first === includeName(name));
      if (asked.length === 0) continue;
      const below = asked.flatMap((path) => path.slice(1));
      const targets = idsIn(data[name]).map(this.row);
      const readable = targets.filter((target) => this.mayRead(user, target));
      if (readable.length < targets.length) this.reach(`unreadable in ${includeName(name)}`);
      if (readable.length > 0 && below.length > 0) this.reach('two levels');
      const shown = readable.map((target) => this.show(user, target, below));
      data[includeName(name)] = field.type === 'array' ? shown : (shown[0] ?? null);
    }
    return data;
  }

  respond({ user, include }, row) {
    row.etags.push(this.issue('etag', versionOf(row)));
    return { data: this.show(user, row, include), etag: row.etags.at(-1) };
  }

  record(user, row, action, values = {}) {
    const changes = {};
    for (const [name, to] of Object.entries(values)) {
      const from = row.values[name] ?? null;
      const secret = resources[row.type].fields[name]?.writeOnly;
      if (!secret && !isDeepStrictEqual(from, to)) changes[name] = { from, to };
    }
    Object.assign(row.values, values);
    const entry = `${row.serial}.${++row.version}`;
    const chosen = { at: `<at ${entry}>`, request_id: `<request ${entry}>` };
    row.history.push({ ...chosen, by: user.sub, action, changes });
  }

  checkUnique(row, why) {
    const { fields, unique = [] } = resources[row.type];
    const single = Object.keys(fields).filter((name) => fields[name].unique);
    const others = this.siblings(row).filter((other) => other !== row && !other.hiddenBy);
    for (const names of [...unique, ...single.map((name) => [name])]) {
      const keyOf = ({ values }) => names.map((name) => comparable(fields[name], values[name]));
      const taken = others.some((other) => isDeepStrictEqual(keyOf(other), keyOf(row)));
      if (taken && !keyOf(row).includes(null)) this.refuse(409, `${why} ${names}`);
    }
  }

  write(request, row, action) {
    const values = { ...request.body, ...(row.parentId && { customer_id: row.parentId }) };
    for (const [name, field] of fieldsOf(row.type)) {
      const kept = request.action === 'update' || field.writeOnly;
      if (!kept) values[name] ??= field.type === 'array' ? [] : null;
      if (field.scale && values[name]) values[name] = withEveryPlace(values[name]);
      if (!field.references) continue;
      const added = idsIn(values[name]).filter((id) => !idsIn(row.values[name]).includes(id));
      if (!added.every((id) => this.mayRead(request.user, this.row(id)))) this.refuse(422, 'id');
    }
    this.record(request.user, row, action, values);
    this.checkUnique(row, 'duplicate');
    return this.respond(request, row);
  }

  create(request) {
    const { user, type, parentId } = request;
    const serial = this.issued.size;
    const row = { id: `<id ${serial}>`, serial, type, parentId, values: {}, version: 0 };
    this.rows.push(row);
    Object.assign(row, { tenant: user.org_id, creator: user.sub, history: [], etags: [] });
    return { status: 201, ...this.write(request, row, 'created') };
  }

  update = (request) => this.write(request, this.find(request, 'update'), 'updated');
  replace = this.update;
  get = (request) => this.respond(request, this.find(request));
  history = (request) => ({ data: pageOf(this.find(request).history, request) });

  /** The references to `target` that have this `on_delete`, also those of hidden rows. */
  referrers = (target, rule) =>
    this.rows.flatMap((row) =>
      referencesOf(row.type)
        .filter(([, field]) => field.on_delete === rule)
        .filter(([name]) => idsIn(row.values[name]).includes(target.id))
        .map(([name]) => ({ row, name, target })),
    );

  delete(request) {
    const soft = resources[request.type].soft_delete;
    const counts = (row) => !soft || !row.hiddenBy;
    const doomed = new Set([this.find(request, 'delete')]);
    for (const target of doomed) {
      const children = this.rows.filter((row) => row.parentId === target.id);
      const cascaded = this.referrers(target, 'cascade').map(({ row }) => row);
      if (cascaded.some(counts)) this.reach(soft ? 'soft cascade' : 'hard cascade');
      for (const row of [...children, ...cascaded].filter(counts)) doomed.add(row);
    }
    // Rows that go together keep their references to each other.
    const staying = (rule) =>
      [...doomed]
        .flatMap((target) => this.referrers(target, rule))
        .filter(({ row }) => !doomed.has(row));
    if (staying('restrict').some(({ row }) => counts(row))) {
      this.refuse(409, 'restrict');
    }
    for (const { row, name, target } of staying('set_null')) {
      const value = row.values[name];
      const rest = Array.isArray(value) ? value.filter((id) => id !== target.id) : null;
      this.record(request.user, row, 'updated', { [name]: rest });
      this.reach(`cleared ${name}`);
    }
    this.deletes++;
    for (const row of doomed) {
      this.record(request.user, row, 'deleted');
      row.hiddenBy = this.deletes;
    }
    if (!soft) this.rows = this.rows.filter((row) => !doomed.has(row));
    return { status: 204 };
  }

  restore(request) {
    const root = this.find(request, 'delete');
    const back = this.rows.filter((row) => row.hiddenBy && row.hiddenBy === root.hiddenBy);
    for (const row of back) row.hiddenBy = undefined;
    for (const row of back) {
      this.checkUnique(row, 'restoring');
      const targets = referencesOf(row.type).flatMap(([name]) => idsIn(row.values[name]));
      if (targets.some((id) => this.row(id).hiddenBy)) this.refuse(409, 'hidden target');
      this.record(request.user, row, 'restored');
    }
    if (back[0] && this.rows.some((row) => row.parentId === root.id && row.hiddenBy))
      this.reach('child left hidden');
    if (back.length > 1) this.reach('restored several');
    return this.respond(request, root);
  }

  list(request) {
    const { user, include, after, size, sort = [], filters = [] } = request;
    const order = orderBy(sort);
    const all = this.siblings({ ...request, tenant: user.org_id })
      .filter((row) => this.mayRead(user, row) && matches(row, request))
      .sort(order);
    if (all.length > 0) for (const { operator } of filters) this.reach(`found by ${operator}`);
    if (all.length > 0 && request.q) this.reach('found by search');
    const show = (row) => this.show(user, row, include);
    if (after === undefined) return { data: pageOf(all.map(show), request) };
    const rest = all.filter((row) => !after || order(this.issued.get(after), row) < 0);
    const next = rest[size] ? this.issue('cursor', structuredClone(rest[size - 1])) : null;
    if (after && next) this.reach('three pages');
    return { data: { items: rest.slice(0, size).map(show), next } };
  }
}
