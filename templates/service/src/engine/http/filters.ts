import type { Schema } from '../schema/schema.js';
import type { ParameterContract, ParameterReader } from './contract.js';
import { percentDecoded } from './fields.js';
import { scalar } from './parameters.js';

/** The parameters such as `total[gte]`. `operand` is the schema of a value to compare with. */
export function operators(field: string, operand: Schema, names: string): ParameterContract[] {
  return names.split(' ').map((operator): ParameterContract => {
    const parameter = { name: `${field}[${operator}]`, in: 'query' } as const;
    if (operator === 'in') return { ...parameter, schema: { type: 'array', items: operand }, read };
    if (operator === 'null') return { ...parameter, schema: { type: 'boolean' } };
    const isPart = operator === 'starts_with' || operator === 'contains';
    return { ...parameter, schema: isPart ? { type: 'string' } : operand };
  });
}

/**
 * An encoded comma is part of a value, unless the list has no plain one: `URLSearchParams` encodes
 * them all. A repeated parameter has one value each time.
 */
const read: ParameterReader = ({ name, shape }, { query }) => {
  const given = query.get(name);
  const [only = ''] = given ?? [];
  const texts = given?.length === 1 ? only.split(only.includes(',') ? ',' : /%2C/i) : given;
  return texts?.map((text) => scalar(percentDecoded(text, 'query', name), shape.items));
};
