// The keys of a resource that name its fields: `key`, `unique` and `search`.
import type { ResourceSpec } from '../../spec/types.js';
import type { Reporter } from '../reporter.js';
import type { Field, Resource } from '../service.js';
import { columnTypeOf, isNullable, isText } from './fields.js';

/** Says why a field cannot be used, or nothing if it can. */
type Objection = (field: Field) => string | false | undefined;

const WRITE_ONLY = 'it is writeOnly, and this would reveal its value';

export function keysOf(
  spec: ResourceSpec,
  fields: readonly Field[],
  where: Reporter,
): Pick<Resource, 'key' | 'unique' | 'search'> {
  const pick = (name: string, at: Reporter, use: string, objection: Objection): Field[] => {
    const field = fields.find((each) => each.name === name);
    if (!field)
      at.unknown(
        'field',
        name,
        fields.map((each) => each.name),
      );
    const reason = field && (field.writeOnly ? WRITE_ONLY : objection(field));
    if (reason) {
      const message = `${name} cannot be ${use}: ${reason}.`;
      at.report('resource/invalid-field', message, 'Name another field, or change this one.');
    }
    return field && !reason ? [field] : [];
  };
  const namesOf = (names: string[], at: Reporter, use: string, objection: Objection): string[] =>
    names
      .flatMap((name, index) => pick(name, at.at(index), use, objection))
      .map(({ name }) => name);

  const unique = (spec.unique ?? []).map((names, index) =>
    namesOf(names, where.at('unique', index), 'part of a key', notComparable),
  );
  const search = namesOf(spec.search ?? [], where.at('search'), 'searched', notSearchable);
  const notAKey: Objection = (field) => {
    if (!field.unique && !unique.some((names) => String(names) === field.name)) {
      return 'it needs unique: true';
    }
    if (!isText(field) && columnTypeOf(field) !== 'integer') return 'it is not text or an integer';
    return isNullable(field) && !field.readOnly && 'a row without it would have no path';
  };
  const [key] = spec.key === undefined ? [] : pick(spec.key, where.at('key'), 'the key', notAKey);
  if (spec.search && fields.some(({ name, filter }) => name === 'q' && filter)) {
    const message = 'A search takes ?q=, which is already the filter of the field q.';
    where.at('search').key.report('name/clash', message, 'Rename the field, or remove its filter.');
  }
  return { key, unique, search };
}

const notComparable: Objection = (field) =>
  columnTypeOf(field) === 'json' && 'it is a list, an object or of mixed type';

const notSearchable: Objection = (field) =>
  (!isText(field) || field.references !== undefined) && 'it is not plain text';
