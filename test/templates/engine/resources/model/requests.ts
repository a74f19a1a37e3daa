/** The command as a request about the model's present rows, or nothing if it lacks one. */
export function toRequest({ target, parent, etag, upperCase, ...command }, model, users) {
  const user = users[command.user];
  const hidden = model.rows.filter((row) => row.hiddenBy && row.tenant === user.org_id);
  const heldByHidden = hidden.flatMap(({ values }) => Object.values(values).flat());
  const choose = ({ pick, index, stray }, action = '') => {
    const all = model.rows.filter((row) => row.type === pick);
    const readable = all.filter((row) => model.mayRead(user, row));
    // Chance alone would seldom delete what a hidden row refers to.
    const preferred = all.filter((row) =>
      action === 'restore'
        ? hidden.includes(row)
        : action === 'delete' && readable.includes(row) && heldByHidden.includes(row.id),
    );
    const usual = preferred.length > 0 ? preferred : readable;
    const rows = stray || !user.org_id ? all : usual;
    // Squared, so that the first rows gather the children and references.
    return rows[Math.floor((index / 100) ** 2 * rows.length)];
  };
  const resolve = (value) => {
    if (!Array.isArray(value)) return value?.pick ? choose(value)?.id : value;
    return [...new Set(value.map(resolve))].filter((each) => each !== undefined);
  };
  const keyOf = (row) =>
    (upperCase ? row?.values.handle?.toUpperCase() : row?.values.handle) ?? row?.id;
  const row = target && choose(target, command.action);
  const parentRow = parent ? choose(parent) : model.row(row?.parentId);
  if ((target && !row) || (parent && !parentRow)) return undefined;
  const members = Object.entries(command.body ?? {}).map(([name, v]) => [name, resolve(v)]);
  return {
    ...command,
    user,
    key: keyOf(row),
    parentKey: keyOf(parentRow),
    ifMatch: etag && { first: row.etags[0], last: row.etags.at(-1), '*': '*' }[etag],
    body: command.body && Object.fromEntries(members.filter(([, value]) => value !== undefined)),
    filters: command.filters
      ?.map((each) => ({ ...each, operands: resolve(each.operands) }))
      .filter(({ operands }) => operands.length > 0),
  };
}
