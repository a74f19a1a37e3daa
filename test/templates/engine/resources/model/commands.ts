import fc from 'fast-check';
import { fieldsOf, includeName, referencesOf, resources } from './spec.js';

const oneOf = (values) => fc.constantFrom(...values);
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const sometimes = (arbitrary, n = 3) => weighted([n - 1, fc.constant(undefined)], [1, arbitrary]);
const times = (length, arbitrary) => fc.array(arbitrary, { minLength: length, maxLength: length });

// Few values, and close to each other, so that they collide. ～ and 😀 swap places in UTF-16.
const WORDS = `Straße STRASSE ΟΔΟΣ οδος café CAFE\u0301 cafe İx ıX 5%x 50x a_b aXb it's "a* a\\b a,b 😀 ～`;
const DECIMALS = '0 -0.01 9.5 9.50 10 -10 -9.5 9999999999999999.99 9999999999999999.98';
const word = oneOf(WORDS.split(' '));
const words = (each) => fc.array(each, { minLength: 1, maxLength: 2 }).map((all) => all.join(' '));
const fragment = (from = fc.nat(2)) =>
  fc
    .tuple(word, from, oneOf([1, 1, 2, 3, 5]))
    .map(([whole, start, length]) => [...whole].slice(start, start + length).join('') || whole);

/** Stands for a row that exists by then. One in `n` strays: it may be hidden, or anybody's. */
const pick = (type, n = 12) =>
  fc.record({ pick: fc.constant(type), index: fc.nat(99), stray: sometimes(oneOf([true]), n) });

function valueOf(name, field) {
  if (field.references) return pick(field.references);
  if (field.scale) return oneOf([...DECIMALS.split(' '), '-9999999999999999.99']);
  if (field.type === 'integer') return oneOf([-1, 2, 10]);
  if (name === 'series') return oneOf(['Straße', 'STRASSE', 'ΟΔΟΣ', 'οδος', 'É_', 'e\u0301_']);
  return field.unique ? word : weighted([2, word], [1, words(word)]);
}

function body(type, partial) {
  const members = fieldsOf(type).map(([name, field]) => {
    let value = valueOf(name, field);
    if (field.type === 'array') value = fc.array(value, { maxLength: 3 });
    if (field.optional) value = weighted([1, oneOf([null, undefined])], [2, value]);
    if (name === 'payer_id') value = sometimes(value, 2);
    return [name, partial ? sometimes(value, 2) : value];
  });
  return fc.record(Object.fromEntries(members));
}

function filtersOn([name, field]) {
  const on = (operators, operand, maxLength = 1) =>
    fc.record({
      name: fc.constant(name),
      operator: oneOf(operators.split(' ')),
      operands: fc.array(operand, { minLength: 1, maxLength }),
    });
  const value = valueOf(name, field);
  const choices = [on('eq ne', value), on('in', value, 4)];
  if (field.optional) choices.push(on('null', fc.boolean()));
  if (!field.references) choices.push(on('gt gte', value), on('lt lte', value));
  if (field.type === 'string' && !field.scale) {
    choices.push(on('starts_with', fragment(oneOf([0]))), on('contains', fragment()));
  }
  return choices;
}

function include(type) {
  const paths = referencesOf(type).flatMap(([name, { references }]) => [
    includeName(name),
    ...referencesOf(references).map(([below]) => `${includeName(name)}.${includeName(below)}`),
  ]);
  return fc.shuffledSubarray(paths, { maxLength: Math.min(3, paths.length) });
}

function query(type) {
  const having = (key) => fieldsOf(type).filter(([, field]) => field[key]);
  const terms = having('sort').map(([name]) => oneOf([name, `-${name}`]));
  const selector = (each) => each.replace('-', '');
  const filters = fc.oneof(...having('filter').flatMap(filtersOn));
  return {
    filters: oneOf([0, 1, 1, 1, type === 'Tag' ? 1 : 2]).chain((count) =>
      fc.uniqueArray(filters, { minLength: count, maxLength: count, selector: ({ name }) => name }),
    ),
    sort: fc
      .tuple(
        fc.uniqueArray(fc.oneof(...terms), { maxLength: 3, selector }),
        sometimes(oneOf(['created_at', '-created_at']), 6),
      )
      .map(([fields, time]) => (time ? [...fields, time] : fields)),
    ...(resources[type].search && { q: sometimes(words(fragment()), 4) }),
    include: include(type),
  };
}

/** `user` is an index into the test's callers. Most calls are the first one's. */
const command = (action, type, members) =>
  fc.record({
    action: fc.constant(action),
    type: fc.constant(type),
    user: weighted([20, oneOf([0])], [5, oneOf([1])], [2, oneOf([2])], [1, oneOf([3])]),
    ...members,
  });
const below = (type) => resources[type].parent && { parent: pick(resources[type].parent) };
const at = (type, strays = 8) => ({ target: pick(type, strays), upperCase: fc.boolean() });
const conditional = (type) => ({ ...at(type), etag: sometimes(oneOf(['first', 'last', '*'])) });
const paging = { page: oneOf([1, 1, 1, 2]), size: oneOf([2, 3, 20]) };
const over = (make, weights) =>
  weighted(...Object.entries(weights).map(([type, weight]) => [weight, make(type)]));
const ALL = { Tag: 1, Customer: 2, Invoice: 5, Note: 3 };

const create = (type) => command('create', type, { ...below(type), body: body(type) });
const change = (action) => (type) =>
  command(action, type, { ...conditional(type), body: body(type, action === 'update') });
const bare = (action) => (type) => command(action, type, conditional(type));
const write = weighted(
  [6, over(create, ALL)],
  [3, over(change('update'), ALL)],
  [1, over(change('replace'), ALL)],
  [4, over(bare('delete'), { Tag: 2, Customer: 3, Invoice: 3, Note: 1 })],
  [4, over(bare('restore'), { Customer: 1, Invoice: 1 })],
);

const get = (type) => command('get', type, { ...at(type, 2), include: include(type) });
const history = (type) => command('history', type, { ...at(type, 2), ...paging });
const list = (type, members = paging) =>
  command('list', type, { ...below(type), ...query(type), ...members });
const between = fc.array(write, { maxLength: 2 });
const walk = (type) => list(type, { after: oneOf(['']), size: oneOf([1, 2]), between });
const step = weighted(
  [9, write],
  [2, over(get, { Tag: 1, Customer: 1, Invoice: 1, Note: 2 })],
  [1, over(history, { Invoice: 2, Note: 1 })],
  [10, over(list, ALL)],
  [2, over(walk, ALL)],
);

const FIRST = Object.entries({ Tag: 6, Customer: 5, Invoice: 14, Note: 9 });

/** Some rows of each resource, and then anything. */
export const scenario = fc
  .tuple(...FIRST.map(([type, count]) => times(count, create(type))), times(130, step))
  .map((parts) => parts.flat());

const [first, last] = [0, 99].map((index) => (pick) => ({ pick, index }));
const parent = first('Customer');
const invoice = { title: 'x', series: 'ß', number: 1, payer_id: last('Customer') };
const note = { amount: '1', invoice_id: first('Invoice'), customer_id: last('Customer') };

/** Restores that are refused, or that leave a child hidden, take too many steps to be left to chance. */
export const rareRestores = [
  ['create', 'Customer', { body: { handle: 'a' } }],
  ['create', 'Customer', { body: { handle: 'b' } }],
  ['create', 'Invoice', { parent, body: invoice }],
  ['create', 'Note', { body: note }],
  ['delete', 'Invoice', { target: first('Invoice') }],
  ['delete', 'Customer', { target: last('Customer') }],
  ['restore', 'Invoice', { target: first('Invoice') }],
  ['restore', 'Customer', { target: last('Customer'), etag: 'last' }],
  ['restore', 'Customer', { target: last('Customer') }],
  ['create', 'Invoice', { parent, body: { ...invoice, series: 'SS' } }],
  ['restore', 'Invoice', { target: first('Invoice') }],
  ['delete', 'Invoice', { target: last('Invoice') }],
  ['restore', 'Invoice', { target: first('Invoice') }],
  ['delete', 'Customer', { target: parent }],
  ['restore', 'Customer', { target: parent }],
].map(([action, type, members]) => ({ action, type, user: 0, ...members }));
