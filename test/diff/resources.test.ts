import { expect, test } from 'vitest';
import { buildModel } from '../../src/model/index.js';
import { parse } from '../spec/support.js';
import { linesOf } from './support.js';

const text = { type: 'string' };
const FIELDS = {
  code: { ...text, unique: true, filter: true },
  label: text,
  price: { ...text, format: 'decimal', scale: 2 },
  tag_id: { references: 'Tag', optional: true },
};

function serviceWith({ fields = {}, tag = {}, ...keys }: any) {
  const Crate = { search: ['code'], ...keys, fields: { ...FIELDS, ...fields } };
  const api = { resources: { Crate, Tag: { routes: [], fields: { name: text, ...tag } } } };
  const { specs } = parse({
    'transformations.yaml': 'transformations: [{ id: auth }]',
    'api.yaml': JSON.stringify(api),
  });
  return buildModel(specs!).service;
}

test.each<[object, string[], string[]]>([
  [
    { key: 'code' },
    ['! A path names a Crate by its code, and no longer by its id'],
    ['! A path names a Crate by its id, and no longer by its code'],
  ],
  [
    { tenant_claim: 'org' },
    ['! Crate: the tenant\'s claim was unset, is now "org"'],
    ['! Crate: the tenant\'s claim was "org", is now unset'],
  ],
  [
    { unique: [['label', 'code']] },
    ['! Crate is now unique by code and label'],
    ['Crate is no longer unique by code and label'],
  ],
  [
    { search: ['code', 'label'] },
    ['A search now looks in Crate.label'],
    ['! A search no longer looks in Crate.label'],
  ],
  [
    { soft_delete: true },
    ['Added', 'A deleted Crate is now only hidden, and can be restored'],
    ['! Removed', '! A deleted Crate is now gone for good'],
  ],
  [
    { fields: { tag_id: { ...FIELDS.tag_id, on_delete: 'cascade' } } },
    ['! Crate.tag_id: on_delete was "restrict", is now "cascade"'],
    ['! Crate.tag_id: on_delete was "cascade", is now "restrict"'],
  ],
  [
    { fields: { label: { ...text, filter: true } } },
    ['Input query parameter label was added'],
    ['! Input query parameter label was removed'],
  ],
  [{ tag: { hue: text } }, ['Output Tag.hue was added'], ['! Output Tag.hue was removed']],
])('%j, and the way back', (change, there, back) => {
  const [before, after] = [serviceWith({}), serviceWith(change)];
  expect(linesOf(before, after)).toEqual(there);
  expect(linesOf(after, before)).toEqual(back);
});

test.each([
  [{ code: { ...FIELDS.code, ignore_case: true } }, '! Crate is now unique by code in any case'],
  [{ price: { ...FIELDS.price, scale: 1 } }, '! Input CrateInput.price: pattern'],
  [
    { tag_id: { ...FIELDS.tag_id, as: 'mark' } },
    '! Input query parameter include[] can no longer be "tag"',
  ],
])('%j is breaking', (fields, line) => {
  expect(linesOf(serviceWith({}), serviceWith({ fields }))).toContainEqual(
    expect.stringContaining(line),
  );
});
