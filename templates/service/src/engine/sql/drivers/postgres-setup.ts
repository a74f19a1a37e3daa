import type { Logger } from '../../runtime/logger.js';
import { plain, type Driver } from './driver.js';

/** Advice for TLS errors, by message. `pg` verifies certificates for `sslmode=require` too. */
const HINTS: readonly [RegExp, string][] = [
  [
    /self.signed certificate|unable to (verify the first|get (local )?issuer) certificate/,
    'Name the CA that signed it with sslrootcert=/path/to/ca.pem in DATABASE_URL',
  ],
  [
    /does not match certificate/,
    'Use the host name on the certificate, or add uselibpqcompat=true&sslmode=verify-ca',
  ],
  [/no encryption|SSL off|SSL.* required/i, 'Add sslmode=verify-full to DATABASE_URL'],
  [/does not support SSL/, 'Turn TLS on at the server, or set sslmode=disable in DATABASE_URL'],
];

export function withHint(error: unknown): unknown {
  const { message = '' } = error as Error;
  const [, hint] = HINTS.find(([pattern]) => pattern.test(message)) ?? [];
  return hint ? new Error(`${message}. ${hint}`, { cause: error }) : error;
}

/** Rejects a database that is not UTF-8, or a `?schema=` parameter that has no effect. */
export async function checkServer(driver: Driver, url: string, logger: Logger): Promise<void> {
  const { rows } = await driver.read(
    plain(`select current_setting('server_encoding') as encoding, current_schema() as schema,
      to_regclass('_migrations') is not null as used`),
  );
  const { encoding, schema, used } = rows[0] as { encoding: string; schema: string; used: boolean };
  if (encoding !== 'UTF8') throw new Error(`its encoding is ${encoding}, and it must be UTF8`);

  // Prisma's URLs choose a schema this way.
  const named = new URLSearchParams(url.split('?')[1]).get('schema');
  if (named === null || named === schema) return;
  const problem =
    `the parameter schema has no effect, and the tables go to the schema ${schema}. ` +
    `To use ${named}, create it and write options=-csearch_path%3D${named} instead`;
  // A service that already has rows in the default schema must keep working.
  if (used) logger.warn({}, `In DATABASE_URL, ${problem}`);
  else throw new Error(problem);
}
