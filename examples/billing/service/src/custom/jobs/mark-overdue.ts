import { ok, type Job } from '../../domain/index.js';

export const markOverdue: Job<'mark_overdue'> = async (env) => {
  const today = new Date().toISOString().slice(0, 10);
  const late = await env.store.invoice.findAll({
    where: { status: 'issued', due_on: { lt: today } },
  });
  for (const { id } of late) {
    await env.transaction(async ({ store }) => {
      // It may have been paid since the list was read.
      const invoice = await store.invoice.find(id, { lock: true });
      if (invoice?.status === 'issued') await store.invoice.update(id, { status: 'overdue' });
      return ok();
    });
  }
};
