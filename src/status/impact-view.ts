import type { ApiChange } from '../diff/change.js';
import { routesOf } from '../diff/render.js';
import type { ImpactResult, ServiceImpact } from './types.js';
import { countCell, findingItems, sectionsOf } from './view.js';
import type { Cell, Item, Row, View } from './view.js';

export function impactView({ services, contract, date, tool }: ImpactResult): View {
  const total = (test: (service: ServiceImpact) => boolean): number => services.filter(test).length;
  const ok = total((service) => service.ok);
  const breaking = total((service) => service.breaking);
  const failing = total(({ builds }) => !builds);
  return {
    title: `What ${contract} would change`,
    summary: `Services: ${ok} ok, ${breaking} would break clients, ${failing} would not build.`,
    origin: `As of ${date}, by stdgen ${tool}.`,
    figures: [
      { label: 'Services', ...countCell(services.length) },
      { label: 'Would break clients', ...countCell(breaking, 'bad') },
      { label: 'Would not build', ...countCell(failing, 'bad') },
      { label: 'Safe to update', ...countCell(ok, 'good') },
    ],
    columns: ['Result', 'Kind', 'Breaking', 'Compatible', 'Files'],
    rows: services.map(rowOf),
    waivers: [],
  };
}

function rowOf(service: ServiceImpact): Row {
  const { path, ok, kind, changes } = service;
  const breaking = changes.filter((change) => change.breaking);
  const compatible = changes.filter((change) => !change.breaking);
  return {
    path,
    ok,
    cells: [
      resultOf(service),
      { text: kind ?? 'unreadable' },
      countCell(breaking.length, 'bad'),
      countCell(compatible.length),
      countCell(service.files),
    ],
    sections: sectionsOf({
      Findings: findingItems(service.diagnostics),
      Breaking: breaking.map(changeItem),
      Compatible: compatible.map(changeItem),
    }),
  };
}

function resultOf({ affected, builds, breaking }: ServiceImpact): Cell {
  if (!builds) return { text: 'does not build', tone: 'bad' };
  if (breaking) return { text: 'breaks clients', tone: 'bad' };
  return affected ? { text: 'ok', tone: 'good' } : { text: 'not affected', tone: 'quiet' };
}

function changeItem(change: ApiChange): Item {
  const routes = routesOf(change).join(', ');
  return { text: change.message, notes: routes ? [routes] : [] };
}
