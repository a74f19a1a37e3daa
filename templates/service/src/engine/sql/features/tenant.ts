import { sql } from 'kysely';
import { forbidden } from '../../resources/common-errors.js';
import { tenantClaim } from '../../resources/tenant.js';
import { ServiceError } from '../../runtime/service-error.js';
import type { Condition } from '../conditions.js';
import type { Cells } from '../drivers/driver.js';
import type { Feature } from '../repository.js';
import type { StoredRow } from '../table-reader.js';
import type { Transaction } from '../transaction.js';

/** Keeps a table within one tenant. Members have that of their row, in the table `membersOf`. */
export function tenantScoped(claim: string, { membersOf }: { membersOf?: string } = {}): Feature {
  const tenantOf = tenantClaim(claim);
  return (Base) =>
    class extends Base {
      forTenant(tenant: string): this {
        // An undefined value must not fall back on the caller's tenant.
        if (typeof tenant !== 'string' || tenant === '') throw new TypeError('Name a tenant');
        return this.scoped({ tenant, acrossTenants: false });
      }

      acrossTenants(): this {
        return this.scoped({ acrossTenants: true });
      }

      override insertRows(transaction: Transaction, rows: readonly Cells[]): Promise<StoredRow[]> {
        if (membersOf) return super.insertRows(transaction, rows);
        if (this.scope.acrossTenants)
          throw new Error('A new row needs one tenant: use forTenant()');
        const _tenant = this.#tenant();
        return super.insertRows(
          transaction,
          rows.map((cells) => ({ ...cells, _tenant })),
        );
      }

      protected override inScope(): Condition[] {
        if (this.scope.acrossTenants) return super.inScope();
        const own: Condition = sql`_tenant = ${this.#tenant()}`;
        if (!membersOf) return [...super.inScope(), own];
        return [
          sql`exists (select 1 from ${sql.id(membersOf)} as "$row"
          where "$row".id = ${sql.id(this.table.name)}.row_id and ${own})`,
        ];
      }

      #tenant(): string {
        const { caller } = this.storage.call;
        const tenant = this.scope.tenant ?? tenantOf(caller);
        if (tenant !== undefined) return tenant;
        if (caller) throw new ServiceError(forbidden());
        throw new Error(
          `There is no caller, so ${this.table.name} needs forTenant(id) or acrossTenants()`,
        );
      }
    };
}
