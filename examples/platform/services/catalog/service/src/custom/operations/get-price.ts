import { ok, type CustomOperation } from '../../domain/index.js';

const DISCOUNTS = new Map([['acme', 0.1]]);

export const getPrice: CustomOperation<'getPrice'> = async (env, { row }) => {
  const discount = DISCOUNTS.get(env.tenant ?? '') ?? 0;
  return ok({ cents: Math.round(row.cents * (1 - discount)) });
};
