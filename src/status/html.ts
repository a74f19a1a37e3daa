import { hash } from 'node:crypto';
import fs from 'node:fs';
import Handlebars from 'handlebars';
import { withLf } from '../workspace/text.js';
import { oneLine, WAIVER_COLUMNS, type Row, type View } from './view.js';

/** One page with its style and script inside. Its policy lets nothing else load or run. */
export function renderHtml(view: View): string {
  const [style, script] = [asset('page.css'), asset('page.js')];
  const source = (text: string): string => `'sha256-${hash('sha256', text, 'base64')}'`;
  const ids = new Map(view.rows.map(({ path }, index) => [path, `service-${index + 1}`]));
  const standards = standardsOf(view.rows);
  const page = {
    ...view,
    standards,
    waiverColumns: WAIVER_COLUMNS,
    waivers: view.waivers.map((waiver) => ({ ...waiver, id: ids.get(waiver.path) })),
    rows: view.rows
      .map((row) => ({
        ...row,
        id: ids.get(row.path),
        marks: standards.map((standard) => markOf(row, standard)),
      }))
      .sort((one, other) => Number(one.ok) - Number(other.ok)),
  };
  const policy = `default-src 'none'; style-src ${source(style)}; script-src ${source(script)}`;
  const handlebars = Handlebars.create();
  handlebars.registerHelper({ oneLine });
  return handlebars.compile(asset('page.html.hbs'))({ ...page, style, script, policy });
}

/** The most used first, so that gaps gather at the right. */
function standardsOf(rows: Row[]): string[] {
  const uses = new Map<string, number>();
  for (const { standards = [], waived = [] } of rows) {
    for (const id of new Set([...standards, ...waived])) uses.set(id, (uses.get(id) ?? 0) + 1);
  }
  return [...uses].sort(([, one], [, other]) => other - one).map(([id]) => id);
}

function markOf({ standards, locked, waived }: Row, standard: string): object {
  const state = standards?.includes(standard) ? 'on' : 'off';
  if (waived?.includes(standard)) return { standard, state, lock: 'waived' };
  return { standard, state, lock: locked?.includes(standard) ? 'locked' : '' };
}

function asset(name: string): string {
  return withLf(fs.readFileSync(new URL(`../../templates/status/${name}`, import.meta.url)));
}
