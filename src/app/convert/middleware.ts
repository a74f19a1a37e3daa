import { diagnostic, StdgenError } from '../../diagnostics/diagnostic.js';
import type { Files } from '../../files.js';
import type { Service } from '../../model/service.js';
import { codeModulesOf, ownCodeOf } from '../../model/standards/lookup.js';
import type { Dialect } from '../dialect.js';
import { link } from '../link/index.js';
import { headerFor } from '../tools/header.js';
import { convert, convertOwn } from './index.js';

/**
 * Makes the files of `standards/` from the templates, with the `exports` that the app's code needs.
 * Throws for code that the app could not load.
 */
export function convertMiddleware(
  files: Files,
  service: Service,
  dialect: Dialect,
  exports: readonly string[],
): Files {
  const own = ownCodeOf(service);
  const unloadable = dialect.moduleStyle === 'commonjs' && own.find(({ esmOnly }) => esmOnly);
  if (unloadable) {
    const message = 'This works only in an ES module, and the app is CommonJS.';
    const remedy = 'Do without import.meta and top-level await.';
    throw new StdgenError([diagnostic('standard/syntax', unloadable.esmOnly, message, remedy)], 2);
  }
  // A standard that is a folder is copied whole.
  const whole = new Map(codeModulesOf(service).flatMap((module) => [...module.files]));
  const templates = new Map([...files].filter(([file]) => !whole.has(file)));
  const copied = [...files].filter(([file]) => whole.has(file));
  const converted: Files = new Map();
  for (const [file, text] of [...link(templates, exports), ...copied]) {
    const isOwn = own.some((module) => module.files.has(file));
    const result = (isOwn ? convertOwn : convert)(text, dialect);
    if (result !== undefined)
      converted.set(file.replace(/\.ts$/, dialect.extension), headerFor(dialect) + result);
  }
  return converted;
}
