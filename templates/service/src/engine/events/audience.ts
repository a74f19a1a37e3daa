import { admits } from '../resources/access.js';
import type { RowContext } from '../resources/row-context.js';
import { rowsOf, type AnyRow, type Membership, type Resource } from '../resources/resource.js';
import type { Storage } from '../resources/storage.js';
import type { Caller } from '../runtime/caller.js';
import type { Change } from '../runtime/platform.js';

/** What decides who may read a row: its own standing first, then that of each row above it. */
export type Audience = Standing[];

interface Standing {
  creator: string | null;
  members: [userId: string, role: string][];
}

/** Finds audiences as they are right after one commit, looking each row up once. */
export class AudienceFinder {
  readonly #above = new Map<string, Promise<Audience | undefined>>();
  readonly #deletedBy = new Map<string, Map<unknown, Change['row'][]>>();

  constructor(
    private readonly storage: Storage,
    private readonly changes: readonly Change[],
  ) {}

  /** Nothing if a row above has gone since. */
  async of(resource: Resource, row: AnyRow): Promise<Audience | undefined> {
    const { parent } = resource;
    const above = parent ? await this.#ofParent(parent, row[parent.idParam] as string) : [];
    return (
      above && [{ creator: row._creator, members: await this.#members(resource, row) }, ...above]
    );
  }

  #ofParent(parent: Resource, id: string): Promise<Audience | undefined> {
    const look = async (): Promise<Audience | undefined> => {
      const [deleted] = this.#deleted<AnyRow>(parent.table, 'id', id);
      const row = deleted ?? (await rowsOf(this.storage, parent).find(id));
      return row && this.of(parent, row);
    };
    const audience = this.#above.get(id) ?? look();
    this.#above.set(id, audience);
    return audience;
  }

  async #members({ table, members }: Resource, { id }: AnyRow): Promise<Standing['members']> {
    if (!members) return [];
    // A deleted row is news to those who could read it until then.
    const memberships =
      this.#deleted(table, 'id', id).length > 0
        ? this.#deleted<Membership>(members.table, 'row_id', id)
        : await this.storage
            .repository<Membership>(members.table)
            .findAll({ where: { row_id: id } });
    return memberships.map(({ user_id, role }) => [user_id, role]);
  }

  /** One commit may delete thousands of rows, so they are indexed rather than searched. */
  #deleted<Row>(table: string, column: string, value: string): Row[] {
    const key = `${table}.${column}`;
    const index = this.#deletedBy.get(key) ?? indexOfDeleted(this.changes, table, column);
    this.#deletedBy.set(key, index);
    return (index.get(value) ?? []) as Row[];
  }
}

function indexOfDeleted(
  changes: readonly Change[],
  table: string,
  column: string,
): Map<unknown, Change['row'][]> {
  const index = new Map<unknown, Change['row'][]>();
  for (const { row, ...change } of changes) {
    if (change.action !== 'deleted' || change.table !== table) continue;
    const rows = index.get(row[column]) ?? [];
    rows.push(row);
    index.set(row[column], rows);
  }
  return index;
}

/** Judges callers by the very rule that a GET of the row is judged by. */
export function readersOf(resource: Resource, audience: Audience): (caller?: Caller) => boolean {
  const levels = audience.map(({ creator, members }) => ({ creator, roles: new Map(members) }));
  const placeOf = (current: Resource, depth: number, userId: string): RowContext => {
    const parent = current.parent && placeOf(current.parent, depth + 1, userId);
    const role = levels[depth]?.roles.get(userId);
    const row = { _creator: levels[depth]?.creator ?? null } as AnyRow;
    return {
      resource: current,
      row,
      parent,
      roles: [...(parent?.roles ?? []), ...(role ? [role] : [])],
    };
  };
  return (caller) => admits(resource.access.get, caller, placeOf(resource, 0, caller?.id ?? ''));
}
