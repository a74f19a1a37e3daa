import { accessTables, labelOf } from '../model/oracle/table.js';
import type { Outcome } from '../model/oracle/rules.js';
import type { Service } from '../model/service.js';
import { render } from './templates.js';

/** Relative to the version's folder. */
export const ACCESS_FILE = 'gen/access.md';

function cellText(outcome: Outcome): string {
  return { allowed: '**yes**', filtered: 'unlisted' }[String(outcome)] ?? String(outcome);
}

export function accessDocument(service: Service): string {
  const tables = accessTables(service).map(({ title, callers, rows }) => ({
    title,
    callers: callers.map(({ name }) => name),
    rows: rows.map((row) => ({
      label: labelOf(row),
      route: `${row.operation.method} ${row.operation.path}`,
      cells: row.outcomes.map(cellText),
    })),
  }));
  return render('access.md', { title: service.title, tables });
}
