import type { OpenRoutes, ServiceStatus, StatusResult, WaiverStatus } from './types.js';
import { countCell, findingItems, placeOf, sectionsOf } from './view.js';
import type { Cell, Item, Row, Tone, View } from './view.js';

const DUE_SOON_DAYS = 30;
const UNKNOWN: Cell = { text: 'unknown', tone: 'quiet', rank: -1 };

const VERIFICATION: Record<ServiceStatus['verification'], Cell> = {
  passed: { text: 'yes', tone: 'good' },
  failed: { text: 'failed', tone: 'bad' },
  stale: { text: 'stale', tone: 'warn' },
  not_run: { text: 'no', tone: 'quiet' },
};

const COLUMNS: Record<string, (service: ServiceStatus) => Cell> = {
  Check: ({ ok }) => (ok ? { text: 'ok', tone: 'good' } : { text: 'failed', tone: 'bad' }),
  Kind: ({ kind }) => ({ text: kind ?? 'unreadable' }),
  Tool: ({ tool: { version, up_to_date: isCurrent } }) => {
    if (version === null) return { text: 'none', tone: 'quiet' };
    return isCurrent ? { text: version } : { text: `${version}, outdated`, tone: 'warn' };
  },
  Contract: ({ contract }) => {
    if (contract.up_to_date === null) return { text: 'unknown', tone: 'quiet' };
    if (!contract.up_to_date) return { text: 'behind', tone: 'bad' };
    return contract.extends[0] ? { text: 'current' } : { text: 'none', tone: 'warn' };
  },
  Waivers: ({ waivers }) =>
    countCell(waivers.length, urgency(Math.min(...waivers.map(({ days_left: days }) => days)))),
  'Open routes': ({ open_routes: open }) => {
    if (!open) return UNKNOWN;
    if (!open.auth) return { text: 'all', tone: 'bad', rank: Number.MAX_SAFE_INTEGER };
    const cell = countCell(open.operations.length + open.paths.length);
    return open.outside ? { ...cell, text: `${cell.text}+`, tone: 'warn' } : cell;
  },
  Skipped: ({ skipped }) => countCell(skipped.length, 'warn'),
  Adopted: ({ adopted }) => countCell(adopted.length, 'warn'),
  Verified: ({ verification }) => VERIFICATION[verification],
};

export function statusView({ services, date, tool }: StatusResult): View {
  const total = (test: (service: ServiceStatus) => boolean): number => services.filter(test).length;
  const failed = total(({ ok }) => !ok);
  const behind = total(({ contract }) => contract.up_to_date === false);
  const waivers = services
    .flatMap(({ path, waivers }) => waivers.map((waiver) => ({ path, waiver })))
    .sort((one, other) => one.waiver.days_left - other.waiver.days_left);
  const due = waivers.filter(({ waiver }) => urgency(waiver.days_left)).length;
  return {
    title: 'Service status',
    summary: `Services: ${services.length - failed} ok, ${failed} failed.`,
    origin: `As of ${date}, by stdgen ${tool}.`,
    figures: [
      { label: 'Services', ...countCell(services.length) },
      { label: 'Failing the check', ...countCell(failed, 'bad') },
      { label: 'Behind their contract', ...countCell(behind, 'bad') },
      { label: `Waivers due within ${DUE_SOON_DAYS} days`, ...countCell(due, 'warn') },
      {
        label: 'Verified',
        ...countCell(
          total(({ verified }) => verified),
          'good',
        ),
      },
    ],
    columns: Object.keys(COLUMNS),
    rows: services.map(rowOf),
    waivers: waivers.map(({ path, waiver }) => ({ path, cells: waiverCells(waiver) })),
  };
}

function rowOf(service: ServiceStatus): Row {
  const { path, ok, standards, locked, waivers, skipped, adopted } = service;
  return {
    path,
    ok,
    cells: Object.values(COLUMNS).map((cellOf) => cellOf(service)),
    standards,
    locked,
    waived: waivers.map(({ standard }) => standard),
    sections: sectionsOf({
      Findings: findingItems(service.diagnostics),
      Extends: joined(service.contract.extends),
      Standards: joined(standards),
      Locked: joined(locked),
      'Open routes': service.open_routes ? openItems(service.open_routes) : [],
      'Ahead of the standards': joined(service.before_standards ? [service.before_standards] : []),
      'Skipped sends': skipped.map((send) => ({ place: placeOf(send), text: send.reason })),
      'Adopted files': adopted.map(({ file, reason }) => ({ place: file, text: reason })),
    }),
  };
}

function openItems({ auth, operations, paths, outside }: OpenRoutes): Item[] {
  if (!auth) return [{ text: 'all, because auth is off' }];
  const rest = outside?.[0] ? ` outside ${outside.join(', ')}` : '';
  return [
    ...joined([...operations.map(({ id, route }) => route ?? id), ...paths]),
    ...(outside ? [{ text: `every hand-written route${rest}` }] : []),
  ];
}

function joined(names: string[]): Item[] {
  return names.length > 0 ? [{ text: names.join(', ') }] : [];
}

function waiverCells(waiver: WaiverStatus): Cell[] {
  const { standard, until, waives, reason, days_left: days } = waiver;
  const when = new Intl.RelativeTimeFormat('en', { numeric: 'auto' }).format(days, 'day');
  const due = { text: days < 0 ? `expired ${when}` : when, tone: urgency(days), rank: days };
  return [{ text: standard }, { text: until }, due, { text: waives.join('; ') }, { text: reason }];
}

function urgency(daysLeft: number): Tone | undefined {
  if (daysLeft < 0) return 'bad';
  return daysLeft <= DUE_SOON_DAYS ? 'warn' : undefined;
}
