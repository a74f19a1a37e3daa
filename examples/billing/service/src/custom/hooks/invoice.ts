import { InvoiceError } from '../../domain/errors.js';
import { err } from '../../domain/index.js';
import type { InvoiceHooks, InvoiceRow } from '../../domain/resources.js';
import { toAmount, toCents } from '../money.js';

function totalOf(lines: InvoiceRow['lines']): string {
  const amounts = lines.map((line) => toCents(line.unit_price) * BigInt(line.quantity));
  return toAmount(amounts.reduce((sum, amount) => sum + amount, 0n));
}

export const hooks: InvoiceHooks = {
  beforeCreate(_env, { values }) {
    values.total = totalOf(values.lines);
  },

  beforeUpdate(_env, { row: { status }, values }) {
    if (status !== 'draft') return err(InvoiceError.notDraft({ status }));
    if (values.lines) values.total = totalOf(values.lines);
  },

  beforeDelete(_env, { row: { status } }) {
    if (status !== 'draft') return err(InvoiceError.notDraft({ status }));
  },
};
