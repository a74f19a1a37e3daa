import { InvoiceError } from '../../domain/errors.js';
import { err, ok, type CustomOperation } from '../../domain/index.js';

export const issueInvoice: CustomOperation<'issue_invoice'> = async (env, { row }) => {
  if (row.status !== 'draft') return err(InvoiceError.notDraft({ status: row.status }));
  return ok(await env.store.invoice.update(row.id, { status: 'issued' }));
};
