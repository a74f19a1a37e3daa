import { createHmac } from 'node:crypto';
import type { Overrides } from '../support/spec.js';

const WEBHOOK_SECRET = 'only-for-tests';

export const overrides: Overrides = {
  // A data URL takes any request, so no mail leaves the process.
  variables: { WEBHOOK_SECRET, MAIL_URL: 'data:,', PDF_FOLDER: '.data/test-pdf' },
  arrange: {
    async download_pdf({ service, row, by }) {
      await service.call('upload_pdf', { params: row.params, body: '%PDF-1.7' }, by);
    },
    async receive_payment({ service, factory }) {
      const { id, data, params, owner } = await factory.create('Invoice');
      await service.call('issue_invoice', { params }, owner);
      return { body: { reference: id, amount: data.total, currency: data.currency } };
    },
  },
  requests: {
    receive_payment(request) {
      const hmac = createHmac('sha256', WEBHOOK_SECRET).update(request.body ?? '');
      return { ...request, headers: { ...request.headers, 'X-Signature': hmac.digest('hex') } };
    },
  },
};
