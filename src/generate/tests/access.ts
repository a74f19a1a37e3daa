import type { Files } from '../../files.js';
import { fileName } from '../../model/names.js';
import { accessTables, labelOf, type AccessTable } from '../../model/oracle/table.js';
import type { Service } from '../../model/service.js';
import { render } from '../templates.js';
import { literal, propertyKey } from '../text.js';

/** A test for each row of each access table. */
export function accessFiles(service: Service): Files {
  // A resource and a group of operations without a row may have the same name.
  const byFile = new Map<string, object[]>();
  for (const table of accessTables(service)) {
    const file = `test/access/${table.resource ? fileName(table.title) : table.title}.test.ts`;
    byFile.set(file, [...(byFile.get(file) ?? []), viewOf(table)]);
  }
  return new Map(
    [...byFile].map(([file, tables]) => [file, render('test/access.test.ts', { tables })]),
  );
}

function viewOf({ title, resource, callers, rows }: AccessTable): object {
  const keys = callers.map(({ name }) => propertyKey(name));
  return {
    title: `access to ${title}`,
    columns: { resource: resource?.name, callers },
    rows: rows.map(({ operation, member, outcomes }) => ({
      title: labelOf({ operation, member }),
      route: `${operation.method} ${operation.path}`,
      operation: member ? [operation.id, member] : operation.id,
      cells: outcomes.map((outcome, column) => `${keys[column]}: ${literal(outcome)}`),
    })),
  };
}
