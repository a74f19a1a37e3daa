import { embedded } from '../../resources/include.js';
import { idsIn } from '../../resources/references.js';
import type { Feature } from '../repository.js';
import type { StoredRow } from '../table-reader.js';

/** Adds `include` to a repository. `fields` has the reference for each name. */
export function including(fields: Readonly<Record<string, string>>): Feature {
  return (Base) =>
    class extends Base {
      async include(rows: readonly StoredRow[], ...names: string[]): Promise<StoredRow[]> {
        const copies = rows.map((row) => ({ ...row }));
        for (const name of new Set(names)) {
          const reference = this.table.references.find(
            ({ column }) => column.name === fields[name],
          );
          if (!reference) throw new TypeError(`${this.table.name} has no reference named ${name}`);
          const field = reference.column.name;
          const targets = this.storage.rowsOf(reference.target, this.scope);
          const found = await targets.findAll({ where: { id: { in: idsIn(rows, field) } } });
          const byId = new Map(found.map((row) => [row.id, row]));
          for (const row of copies) row[name] = embedded(row[field], byId);
        }
        return copies;
      }
    };
}
