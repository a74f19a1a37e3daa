import { CLAIMS, invoiceProject, seedInvoices, type InvoiceSample } from '../support/invoices.js';
import { load, request } from '../support/load.js';
import { builtService, folderWith } from '../support/project.js';
import { medians, printTable, progress, ratio } from '../support/rounds.js';
import { ENGINES, type ScratchDatabase } from '../support/seed.js';
import { Server } from '../support/server.js';

const WARM_UP_S = 2;
const MEASURE_S = 1.5;

/** With one connection, the rate shows the time of one call, and a slow one builds up no queue. */
const CALLS: Record<string, (sample: InvoiceSample) => string> = {
  'A range of 20 totals': ({ total }) => `total[gte]=${total}&total[lt]=${total + 20}`,
  'A cursor page, by age': ({ byAge }) => `after=${byAge}`,
  'A cursor page, by a nullable date': ({ byDate }) => `sort=-due_on&after=${byDate}`,
  'A cursor page with `include`': ({ byAge }) => `after=${byAge}&include=customer,tags`,
  'Search, one match': ({ word }) => `q=${word}`,
  'Search, one match, sorted by total': ({ word }) => `q=${word}&sort=total`,
  'Search, a common word, by cursor': ({ byAge }) => `q=hosting&after=${byAge}`,
  'Search, a common word, with `total`': () => 'q=hosting',
};

export async function queriesSuite(): Promise<void> {
  const service = builtService(folderWith('invoices', invoiceProject()));
  const rows: (string | number)[][] = [];
  for (const [engine, create] of Object.entries(ENGINES)) {
    const databases = [await create('few'), await create('many')] as const;
    try {
      const small = await seeded(service, databases[0], 10_000);
      const large = await seeded(service, databases[1], 1_000_000);
      for (const [call, queryFor] of Object.entries(CALLS)) {
        const timer =
          ({ server, samples }: typeof small, seconds: number) =>
          async () => {
            const requests = samples.map((each) =>
              request('GET', `/api/v1/invoices?${queryFor(each)}`, 'ada', undefined, CLAIMS),
            );
            return { ms: 1000 / (await load(server.port, requests, seconds, 1)).perSecond };
          };
        for (const each of [small, large]) await timer(each, WARM_UP_S)();
        const { few, many } = await medians({
          few: timer(small, MEASURE_S),
          many: timer(large, MEASURE_S),
        });
        rows.push([engine, call, few.ms, many.ms, ratio(many.ms, few.ms)]);
      }
      await Promise.all([small.server.stop(), large.server.stop()]);
    } finally {
      for (const database of databases) await database.drop();
    }
  }
  printTable(['Database', 'Call', 'ms, 10,000 invoices', 'ms, 1,000,000', 'Cost'], rows);
}

async function seeded(
  service: string,
  database: ScratchDatabase,
  count: number,
): Promise<{ server: Server; samples: InvoiceSample[] }> {
  progress(`Storing ${count} invoices`);
  const samples = await seedInvoices(service, database, count);
  return {
    server: await Server.start('dist/server.js', service, { DATABASE_URL: database.url }),
    samples,
  };
}
