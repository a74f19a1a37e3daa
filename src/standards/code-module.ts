import type { Location } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import type { Json } from '../json.js';

/** What `stdgen/standard` is in a service, relative to its `src/`. */
export const API_FILE = 'engine/standard.ts';

/** What a `.ts` file that a config key names must export, besides a default function. */
export interface ModuleShape {
  /** Its name in the service, without the extension, relative to `src/middleware/`. */
  file: string;
  /** Exported constants that must be JSON Schemas, written as literals. */
  schemas: string[];
}

export function isModulePath(value: unknown): value is string {
  return typeof value === 'string' && value.endsWith('.ts');
}

/** An organisation's TypeScript file and those that it imports. They are read, but never run. */
export class CodeModule {
  // Private, so that a module and its copy in `build/` compare as equal.
  readonly #esmOnly: Location | undefined;

  constructor(
    /** The entry, relative to the service's `src/`. */
    readonly file: string,
    /** Every file as the service gets it, relative to the service's `src/`. */
    readonly files: Files,
    /** The values of `ModuleShape.schemas`. */
    readonly schemas: Record<string, Json>,
    esmOnly?: Location,
  ) {
    this.#esmOnly = esmOnly;
  }

  /** The first place that works only in an ES module. */
  get esmOnly(): Location | undefined {
    return this.#esmOnly;
  }
}
