import { createHmac, timingSafeEqual } from 'node:crypto';
import { WebhookError } from '../../domain/errors.js';
import { err, ok, type CustomOperation } from '../../domain/index.js';
import { toCents } from '../money.js';

export const receivePayment: CustomOperation<'receive_payment'> = async (env, input) => {
  const expected = createHmac('sha256', env.settings.webhook_secret).update(input.rawBody).digest();
  const given = Buffer.from(input.headers['X-Signature'], 'hex');
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
    return err(WebhookError.badSignature());
  }

  const { id: provider_id, reference, amount, currency } = input.body;
  const invoice = await env.store.invoice.find(reference, { lock: true });
  // A provider may deliver one payment several times.
  if (await env.store.payment.findOne({ provider_id })) return ok();

  const matched =
    (invoice?.status === 'issued' || invoice?.status === 'overdue') &&
    invoice.currency === currency &&
    toCents(invoice.total) === toCents(amount);
  if (matched) await env.store.invoice.update(invoice.id, { status: 'paid' });
  // The money has arrived either way, so it is recorded and the provider need not try again.
  await env.store.payment.insert({ provider_id, reference, amount, currency, matched });
  return ok();
};
