import type { Files } from '../files.js';
import { identifier } from '../model/names.js';
import type { Service } from '../model/service.js';
import { authConfigOf, nonDefault } from '../model/standards/auth.js';
import { coversAll } from '../model/standards/selection.js';
import { requestOrder, wiringsOf, type WiredStandard } from '../model/standards/wiring.js';
import { Imported } from '../standards/standard.js';
import { configFile } from './config.js';
import { Imports } from './imports.js';
import { render } from './templates.js';
import { call, Code } from './text.js';

const SCOPE_FILE = 'engine/pipeline/scope.ts';
const CREATE_STEP = new Imported('createStep', 'engine/pipeline/create-step.ts');

/** The error catalogue, which the plain service needs too. */
export function catalogueFile(service: Service): Files {
  const catalogue = Object.fromEntries(catalogueEntries(service));
  return new Map([['src/domain/catalogue.ts', render('src/domain/catalogue.ts', { catalogue })]]);
}

export function catalogueEntries({ errors, standards }: Service): [code: string, entry: object][] {
  const config = authConfigOf(standards);
  const scheme = config && nonDefault(config, 'scheme');
  return errors.map(({ code, ...entry }) => [
    code,
    entry.status === 401 ? { ...entry, scheme } : entry,
  ]);
}

/** A service's `setup.ts`, which creates each standard's middleware and installs it. */
export function setupFile(service: Service): Files {
  const text = render('src/middleware/setup.ts', setupView(service, 'service'));
  return new Map([['src/middleware/setup.ts', text], ...configFile(service)]);
}

interface SetupView {
  /** The statements that come before the lists. */
  preamble: string;
  guardNames: string;
  appSteps: string[];
  routeSteps: string[];
  onError: string;
  imports: object[];
}

/** The call that creates each standard's middleware from its config. */
export function setupView(service: Service, target: 'service' | 'app'): SetupView {
  const imports = new Imports(target === 'service' ? 'middleware' : '');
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

  return {
    preamble: render('setup-preamble', {
      guards,
      effects: inSlot('effect').map((wiring) => callOf(wiring, 2)),
      interceptors: storage.map((wiring) => callOf(wiring, 4)),
    }).trimEnd(),
    guardNames: guards.map(({ name }) => name).join(', '),
    appSteps: steps('app'),
    routeSteps: steps('route'),
    onError: inSlot('errors')
      .map((wiring) => callOf(wiring, 4, 13))
      .join(''),
    imports: imports.statements(),
  };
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

  const isScoped = !ownsScope && slot !== 'effect' && slot !== 'errors' && isNarrowed;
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
