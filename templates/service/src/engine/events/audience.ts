import { allows } from '../resources/access.js';
import { rowsOf, type AnyRow, type Membership, type Resource } from '../resources/resource.js';
import { SELF, type RowContext } from '../resources/row-context.js';
import { ALL_ROWS, type Storage } from '../resources/storage.js';
import type { Caller } from '../runtime/caller.js';
import type { Change } from '../runtime/platform.js';

/** Who may read a row: its own permissions first, then those of each ancestor. */
export type Audience = Permissions[];

interface Permissions {
  creator: string | null;
  tenant?: string;
  members: [userId: string, role: string][];
}

/** Finds audiences as they are right after one commit, looking each row up once. */
export class AudienceFinder {
  readonly #byParentId = new Map<string, Promise<Audience | undefined>>();
  /** By table and id, since one commit may delete thousands. A membership is under its row's id. */
  readonly #deletedRows = new Map<string, Change['row'][]>();

  constructor(
    private readonly storage: Storage,
    changes: readonly Change[],
  ) {
    for (const { table, action, row } of changes) {
      if (action !== 'deleted') continue;
      const key = `${table} ${String(table.startsWith('_members_') ? row.row_id : row.id)}`;
      if (!this.#deletedRows.get(key)?.push(row)) this.#deletedRows.set(key, [row]);
    }
  }

  /** Undefined if an ancestor has been deleted since the commit. */
  async of(resource: Resource, row: AnyRow): Promise<Audience | undefined> {
    const { parent } = resource;
    const inherited = parent ? await this.#ofParent(parent, row[parent.idParam] as string) : [];
    if (!inherited) return undefined;
    const members = await this.#members(resource, row);
    const tenant = row._tenant as string | undefined;
    return [{ creator: row._creator, tenant, members }, ...inherited];
  }

  #ofParent(parent: Resource, id: string): Promise<Audience | undefined> {
    const load = async (): Promise<Audience | undefined> => {
      const [deleted] = this.#deleted<AnyRow>(parent.table, id);
      const row = deleted ?? (await rowsOf(this.storage, parent, ALL_ROWS).find(id));
      return row && this.of(parent, row);
    };
    const audience = this.#byParentId.get(id) ?? load();
    this.#byParentId.set(id, audience);
    return audience;
  }

  async #members(
    { table, members, isAccount }: Resource,
    row: AnyRow,
  ): Promise<Permissions['members']> {
    const { id } = row;
    if (isAccount) return [[id, SELF]];
    if (!members) return [];
    // A delete event goes to those who could read the row until then. A hidden row keeps them.
    const memberships =
      this.#deleted(table, id).length > 0 && !row._deleted_at
        ? this.#deleted<Membership>(members.table, id)
        : await this.storage
            .repository<Membership>(members.table, ALL_ROWS)
            .findAll({ where: { row_id: id } });
    return memberships.map(({ user_id, role }) => [user_id, role]);
  }

  #deleted<Row>(table: string, id: string): Row[] {
    return (this.#deletedRows.get(`${table} ${id}`) ?? []) as Row[];
  }
}

/** Checks callers against the same access rule as a GET of the row. */
export function readersOf(resource: Resource, audience: Audience): (caller?: Caller) => boolean {
  const levels = audience.map(({ creator, members }) => ({ creator, roles: new Map(members) }));
  const contextAt = (current: Resource, depth: number, userId: string): RowContext => {
    const parent = current.parent && contextAt(current.parent, depth + 1, userId);
    const role = levels[depth]?.roles.get(userId);
    const row = { _creator: levels[depth]?.creator ?? null } as AnyRow;
    const roles = [...(parent?.roles ?? []), ...(role ? [role] : [])];
    return { resource: current, row, parent, roles };
  };
  return (caller) =>
    resource.tenantOf?.(caller) === audience[0]?.tenant &&
    allows(resource.access.get, caller, contextAt(resource, 0, caller?.id ?? ''));
}
