import { pathToFileURL } from 'node:url';
import { stringify } from 'yaml';
import { JWT_SECRET } from '../peers/duties.js';
import type { ScratchDatabase } from './seed.js';
import { DUTIES } from './specs.js';

export const CLAIMS = { org_id: 'acme' };
const SAMPLES = 500;
const CHUNK = 10_000;
const INVOICES_PER_CUSTOMER = 100;
const TAGS = 50;
const WORDS = 'design hosting support licence travel training repairs consulting'.split(' ');

type Row = Record<string, unknown> & { id: string };

/** The part of the generated service's `Env` that is used here. */
interface Env {
  forCall(call: object): Env;
  platform: { stop(): Promise<void> };
  store: Record<
    'customer' | 'tag' | 'invoice',
    {
      insertMany(rows: object[]): Promise<Row[]>;
      listAfter(query: object): Promise<{ next: string }>;
    }
  >;
}

export interface InvoiceSample {
  /** Totals are the whole numbers from 0, each once. */
  total: number;
  /** A word that only this invoice has. */
  word: string;
  /** Cursors to this invoice, in the default order and by `-due_on`. */
  byAge: string;
  byDate: string;
}

export function invoiceProject(): Record<string, string> {
  const text = { type: 'string' };
  const shared = { tenant_claim: 'org_id', access: { read: 'authenticated' } };
  const fields = {
    title: text,
    total: { ...text, format: 'decimal', scale: 2, filter: true, sort: true },
    due_on: { ...text, format: 'date', optional: true, sort: true },
    customer_id: { references: 'Customer' },
    tags: { type: 'array', references: 'Tag' },
  };
  const resources = {
    Customer: { ...shared, fields: { name: text } },
    Tag: { ...shared, fields: { label: text } },
    Invoice: { ...shared, soft_delete: true, search: ['title'], fields },
  };
  return { 'specs/transformations.yaml': DUTIES, 'specs/api.yaml': stringify({ resources }) };
}

/** Stores the invoices through `env.store`, all in one tenant, and samples them throughout. */
export async function seedInvoices(
  service: string,
  database: ScratchDatabase,
  count: number,
): Promise<InvoiceSample[]> {
  const { createEnv } = (await import(pathToFileURL(`${service}/dist/env.js`).href)) as {
    createEnv(variables: object): Promise<Env>;
  };
  const root = await createEnv({ DATABASE_URL: database.url, JWT_SECRET, LOG_LEVEL: 'silent' });
  const { store } = root.forCall({ caller: { id: 'seed', scopes: [], claims: CLAIMS } });
  const many = (length: number, row: (at: number) => object): object[] =>
    Array.from({ length }, (_, at) => row(at));
  const customers = await store.customer.insertMany(
    many(count / INVOICES_PER_CUSTOMER, (at) => ({ name: `Customer ${at}` })),
  );
  const tags = await store.tag.insertMany(many(TAGS, (at) => ({ label: `Tag ${at}` })));

  const invoice = (at: number): object => ({
    title: `${WORDS[at % WORDS.length]} ${wordOf(at)}`,
    // A prime stride keeps the order of totals and dates apart from that of the ids.
    total: String((at * 7919) % count),
    due_on:
      at % 10 === 9 ? null : new Date(((at * 7919) % 3650) * 86_400_000).toISOString().slice(0, 10),
    customer_id: customers[at % customers.length]?.id,
    tags: [tags[at % TAGS]?.id, tags[(at + 1) % TAGS]?.id],
  });
  const chosen: Row[] = [];
  for (let start = 0; start < count; start += CHUNK) {
    const rows = await store.invoice.insertMany(many(CHUNK, (at) => invoice(start + at)));
    chosen.push(...rows.filter((_, at) => at % (count / SAMPLES) === 0));
  }
  await database.settle();

  const samples: InvoiceSample[] = [];
  for (const { id, title, total, due_on } of chosen) {
    const byAge = await store.invoice.listAfter({ where: { id: { gte: id } }, size: 1 });
    const sort = { field: 'due_on', descending: true };
    const byDate = await store.invoice.listAfter({
      where: { due_on: { lte: due_on } },
      sort,
      size: 1,
    });
    const word = String(title).split(' ')[1] ?? '';
    samples.push({ total: Number(total), word, byAge: byAge.next, byDate: byDate.next });
  }
  await root.platform.stop();
  return samples;
}

/** Seven letters and digits, like a reference number. */
function wordOf(at: number): string {
  return (Math.imul(at, 0x9e3779b1) >>> 0).toString(36).padStart(7, '0');
}
