import { diagnostic, StdgenError } from '../../diagnostics/diagnostic.js';
import type { Files } from '../../files.js';
import type { Service } from '../../model/service.js';
import { ownCodeOf } from '../../model/standards/lookup.js';
import { GENERATED_MARK } from '../../workspace/mark.js';
import type { Dialect } from '../dialect.js';
import { convert, convertOwn } from './index.js';

const NOTICE = `// ${GENERATED_MARK}. Do not edit: change the specs, and apply them again.\n`;

/** Converts the files of the service's standards. Throws for code that the app could not load. */
export function convertMiddleware(files: Files, service: Service, dialect: Dialect): Files {
  const own = ownCodeOf(service);
  const unloadable = dialect.moduleStyle === 'commonjs' && own.find(({ esmOnly }) => esmOnly);
  if (unloadable) {
    const message = 'This works only in an ES module, and the app is CommonJS.';
    const remedy = 'Do without import.meta and top-level await.';
    throw new StdgenError([diagnostic('standard/syntax', unloadable.esmOnly, message, remedy)], 2);
  }
  const converted: Files = new Map();
  for (const [file, text] of files) {
    const isOwn = own.some((module) => module.files.has(file));
    const result = (isOwn ? convertOwn : convert)(NOTICE + text, dialect);
    if (result) converted.set(file.replace(/\.ts$/, dialect.extension), result);
  }
  return converted;
}
