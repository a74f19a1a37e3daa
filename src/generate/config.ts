import type { Files } from '../files.js';
import { defined } from '../json.js';
import type { Service } from '../model/service.js';
import { deferredOf } from '../model/standards/lookup.js';
import { typeOf } from './schema-types.js';
import { renderAll } from './templates.js';
import { call, configName } from './text.js';

/** `config.ts`, which reads the variables in the standards' config. Without any, there is none. */
export function configFile(service: Service): Files {
  const values = deferredOf(service).map((deferred) => {
    const { key, parts, schema } = deferred;
    const name = configName(deferred);
    const rules = defined({
      ...schema,
      description: undefined,
      default: undefined,
      examples: undefined,
    });
    const read = call('read', [key, parts, rules], 4, name.length + 6);
    return { name, type: typeOf(rules, { indent: 2 }), read };
  });
  return renderAll(values.length > 0 ? { 'src/domain/config.ts': { values } } : {});
}
