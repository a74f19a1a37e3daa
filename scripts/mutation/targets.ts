import fs from 'node:fs';
import path from 'node:path';

export const TEMPLATES = path.resolve(import.meta.dirname, '../../templates');

/** The code that gets mutants, by its path below a service's `src/`. A command is not part of it. */
const AREAS = {
  access:
    /^engine\/(resources\/(access|row-context|write-rows|custom-operation|batch|members|member-rules|references|include|restore|history|tenant)|sql\/features\/tenant)\.ts$/,
  queries:
    /^engine\/(resources\/(read-rows|list-query)|sql\/(conditions|order|cursor|table-reader|features\/(search|soft-delete|linked)))\.ts$/,
  accounts: /^engine\/accounts\/(?!command)/,
  standards: /^(middleware\/|engine\/secrets\/resolve\.ts$)/,
};

export interface Target {
  area: string;
  /** Below a service's `src/`. */
  file: string;
  /** Below `templates/`. */
  template: string;
}

export function targets(): Target[] {
  const templates = fs.readdirSync(TEMPLATES, { recursive: true, encoding: 'utf8' }).sort();
  return templates.flatMap((found) => {
    const template = found.replaceAll(path.sep, '/');
    const file = template
      .replace(/^service\/src\//, '')
      .replace(/^standards\/(\w+)\/middleware\.ts$/, 'middleware/$1.ts')
      .replace(/^standards\//, 'middleware/');
    const [area] = Object.entries(AREAS).find(([, pattern]) => pattern.test(file)) ?? [];
    return area && file.endsWith('.ts') ? { area, file, template } : [];
  });
}
