import type { Files } from '../files.js';
import { identifier } from '../model/names.js';
import type { Service } from '../model/service.js';
import { authConfigOf, nonDefault } from '../model/standards/auth.js';
import { requestOrder, wiringsOf, type WiredStandard } from '../model/standards/wiring.js';
import { Imported, type Scope } from '../standards/standard.js';
import { configFile } from './config.js';
import { Imports } from './imports.js';
import { render } from './templates.js';
import { call, Code } from './text.js';

const SCOPE_FILE = 'engine/pipeline/scope.ts';
const CREATE_STEP = new Imported('createStep', 'engine/pipeline/create-step.ts');

/** The error catalogue, which the plain service needs too. */
export function catalogueFile({ errors, standards }: Service): Files {
  const config = authConfigOf(standards);
  const scheme = config && nonDefault(config, 'scheme');
  const catalogue = Object.fromEntries(
    errors.map(({ code, ...entry }) => [code, entry.status === 401 ? { ...entry, scheme } : entry]),
  );
  return new Map([['src/domain/catalogue.ts', render('src/domain/catalogue.ts', { catalogue })]]);
}

/** `setup.ts`, which creates each standard's middleware from its config and installs it. */
export function setupFile(service: Service, target: 'service' | 'app'): Files {
  const imports = new Imports('middleware');
  const wirings = wiringsOf(service, target);
  const inSlot = (slot: WiredStandard['slot']): WiredStandard[] =>
    wirings.filter((wiring) => wiring.slot === slot);
  const callOf = (wiring: WiredStandard, indent: number, column = indent): string =>
    factoryCall(wiring, imports, indent, column);

  const guards = inSlot('guard').map((wiring) => {
    const name = identifier(`${wiring.factory} guard`);
    return { wiring, name, call: callOf(wiring, 2, 11 + name.length) };
  });
  const steps = (stage: 'app' | 'route'): string[] =>
    requestOrder(wirings)
      .filter(({ slot, applied }) => (slot === 'outer' ? 'app' : applied.stage) === stage)
      .map((wiring) => guards.find((guard) => guard.wiring === wiring)?.name ?? callOf(wiring, 6));
  const storage = service.storageOrder.flatMap((id) =>
    inSlot('storage').filter(({ applied }) => applied.standard.id === id),
  );

  const view = {
    isService: target === 'service',
    guards,
    guardNames: target === 'service' && guards.map(({ name }) => name).join(', '),
    effects: inSlot('effect').map((wiring) => callOf(wiring, 2)),
    interceptors: storage.map((wiring) => callOf(wiring, 4)),
    appSteps: steps('app'),
    routeSteps: steps('route'),
    onError: inSlot('errors')
      .map((wiring) => callOf(wiring, 4, 13))
      .join(''),
  };
  const text = render('src/middleware/setup.ts', { ...view, imports: imports.statements() });
  return new Map([['src/middleware/setup.ts', text], ...configFile(service)]);
}

function factoryCall(
  wiring: WiredStandard,
  imports: Imports,
  indent: number,
  column: number,
): string {
  const { slot, file, factory, exported, ownsScope, takesPlatform, applied } = wiring;
  const isNarrowed = !coversAll(applied.scope);
  const options =
    ownsScope && isNarrowed ? { ...wiring.options, scope: applied.scope } : wiring.options;
  const imported = imports.add(new Imported(factory, `middleware/${file}`, exported));
  imports.add(options);

  const isScoped = !ownsScope && !applied.standard.always && slot !== 'effect' && isNarrowed;
  const values = [...(options ? [options] : []), ...(takesPlatform ? [new Code('platform')] : [])];
  const created = (...place: [indent: number, column?: number]): string =>
    exported
      ? call(imports.add(CREATE_STEP).name, [imported, ...values], ...place)
      : call(factory, values, ...place);
  if (!isScoped) return created(indent, column);

  const wrapper = slot === 'storage' ? 'scopedSteps' : 'scoped';
  imports.add(new Imported(wrapper, SCOPE_FILE));
  const wrapped = new Code(created(indent + 2));
  return call(wrapper, [applied.scope, wrapped], indent, column);
}

function coversAll({ operations, paths }: Scope): boolean {
  const allOperations = 'except' in operations && operations.except.length === 0;
  return allOperations && paths.include.includes('*') && paths.exclude.length === 0;
}
