import type { Files } from '../files.js';
import type { ErrorType, Setting } from '../model/effects/types.js';
import { typeName } from '../model/names.js';
import type { Service } from '../model/service.js';
import { customOperationsOf, groupsOf } from './groups.js';
import { operationsFile } from './operations.js';
import { resourceFiles } from './resources.js';
import { RECEIVED_FILE, typeOf, typesFile } from './schema-types.js';
import { signaturesFile } from './signatures.js';
import { render } from './templates.js';
import { literal, unionOf } from './text.js';

const SETTING_TYPES = { String: 'string', Int: 'number', Float: 'number', Bool: 'boolean' };

export function domainFiles(service: Service): Files {
  const hasCustom = customOperationsOf(service.operations).length > 0;
  const hasJobs = !!service.jobs?.length;
  const files: Files = new Map([
    ['src/domain/index.ts', render('src/domain/index.ts', { hasCustom, hasJobs })],
    [
      'src/domain/env.ts',
      render('src/domain/env.ts', {
        hasJobs,
        hasAccounts: !!service.accounts,
        hasStore: service.tables.length > 0,
      }),
    ],
    [
      'src/domain/settings.ts',
      render('src/domain/settings.ts', { settings: service.settings.map(settingView) }),
    ],
    ['src/domain/errors.ts', errorsFile(service.errorTypes)],
    ['src/domain/types.ts', typesFile(service.schemas, { file: RECEIVED_FILE })],
    ...resourceFiles(service),
  ]);
  if (hasCustom) files.set('src/domain/signatures.ts', signaturesFile(service));
  for (const [group, operations] of groupsOf(service)) {
    files.set(`src/domain/operations/${group}.ts`, operationsFile(operations, service));
  }
  return files;
}

function settingView({ name, variable, type, default: fallback, description }: Setting): object {
  const written = [variable, ...(fallback === undefined ? [] : [fallback])];
  return {
    name,
    description,
    type: SETTING_TYPES[type],
    read: `${type.toLowerCase()}(${written.map((value) => literal(value)).join(', ')})`,
  };
}

function errorsFile(errorTypes: readonly ErrorType[]): string {
  const byId = new Map(errorTypes.map((type) => [type.id, type]));
  const types = errorTypes.map((type) => {
    // Error types may include each other, which TypeScript's unions cannot.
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
      })),
    };
  });
  return render('src/domain/errors.ts', {
    types,
    hasVariants: errorTypes.some(({ variants }) => variants.length > 0),
  });
}
