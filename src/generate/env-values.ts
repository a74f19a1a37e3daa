import type { Service } from '../model/service.js';
import { Imported } from '../standards/standard.js';
import { Imports } from './imports.js';

/** The export behind a property of `Env`. */
export function valueSource(name: string, file: string): Imported {
  return new Imported(`${name}Value`, file, name);
}

/** The properties that standards add to `Env`, for a template in `folder`. */
export function envValuesView(
  { standards }: Service,
  folder: string,
): { values: object[]; imports: object[] } {
  const imports = new Imports(folder);
  const values = standards.flatMap(({ standard: { code, values = [] } }) =>
    code
      ? values.map((each) => ({
          ...each,
          source: imports.add(valueSource(each.name, code().file)).name,
        }))
      : [],
  );
  return { values, imports: imports.statements() };
}
