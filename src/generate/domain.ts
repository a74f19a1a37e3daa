import type { Files } from '../files.js';
import type { ErrorType, Setting } from '../model/effects/types.js';
import { typeName } from '../model/names.js';
import type { Service } from '../model/service.js';
import { accountsView } from './accounts.js';
import { envValuesView } from './env-values.js';
import { customOperationsOf, groupsOf } from './groups.js';
import { operationsFile } from './operations.js';
import { relationViews } from './relations.js';
import { resourceViews } from './resources.js';
import { RECEIVED_FILE, typeOf, typesFile } from './schema-types.js';
import { signaturesView } from './signatures.js';
import { storeView } from './store.js';
import { renderAll } from './templates.js';
import { call, propertyKey, unionOf } from './text.js';

const SETTING_TYPES = { String: 'string', Int: 'number', Float: 'number', Bool: 'boolean' };

export function domainFiles(service: Service): Files {
  const hasCustom = customOperationsOf(service.operations).length > 0;
  const files: Files = new Map([
    ...renderAll({
      'src/domain/index.ts': {
        hasCustom,
        hasJobs: !!service.jobs?.length,
        hasAccounts: !!service.accounts,
        hasDownloads: service.operations.some(({ download }) => download),
      },
      'src/domain/env.ts': { ...envView(service), ...envValuesView(service, 'domain') },
      'src/domain/settings.ts': { settings: service.settings.map(settingView) },
      'src/domain/errors.ts': errorsView(service.errorTypes),
      ...(hasCustom && { 'src/domain/signatures.ts': signaturesView(service) }),
      ...(service.accounts && { 'src/domain/accounts.ts': accountsView(service.accounts) }),
      ...resourceViews(service),
      ...relationViews(service),
      ...(service.tables.length > 0 && { 'src/domain/store.ts': storeView(service) }),
    }),
    ['src/domain/types.ts', typesFile(service.schemas, { file: RECEIVED_FILE })],
  ]);
  for (const [group, operations] of groupsOf(service)) {
    files.set(`src/domain/operations/${group}.ts`, operationsFile(operations));
  }
  return files;
}

/** `job`, `repository` and `setting` are the first of their kind, for the examples. */
function envView({ accounts, jobs, resources, settings }: Service): object {
  return {
    accounts,
    job: jobs?.[0]?.id,
    repository: resources[0]?.name ?? (accounts && 'user'),
    setting: settings.find(({ name }) => propertyKey(name) === name)?.name,
  };
}

function settingView({ name, variable, type, default: fallback, description }: Setting): object {
  const values = fallback === undefined ? [variable] : [variable, fallback];
  const read = call(type.toLowerCase(), values, 4);
  return { name, description, type: SETTING_TYPES[type], read };
}

function errorsView(errorTypes: readonly ErrorType[]): object {
  const byId = new Map(errorTypes.map((type) => [type.id, type]));
  const types = errorTypes.map((type) => {
    // Error types may include each other, which type aliases cannot, so each union is flattened.
    const members = new Set([type]);
    for (const { includes } of members) {
      for (const id of includes) members.add(byId.get(id) ?? type);
    }
    return {
      name: typeName(type.id),
      codes: unionOf([...members].flatMap(({ variants }) => variants.map(({ code }) => code))),
      variants: type.variants.map(({ name, code, messages, payload }) => ({
        name,
        code,
        message: Object.values(messages)[0],
        payload: payload && typeOf(payload, { indent: 4 }),
        parameter: payload && typeOf(payload, { indent: 2 }),
      })),
    };
  });
  return { types, hasVariants: errorTypes.some(({ variants }) => variants.length > 0) };
}
