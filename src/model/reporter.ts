import type { Code } from '../diagnostics/catalogue.js';
import { diagnostic, type Diagnostic, type Location } from '../diagnostics/diagnostic.js';
import { suggest } from '../diagnostics/suggest.js';
import type { SpecDocument, SpecPath } from '../spec/types.js';

/** A position in a spec, at which problems can be reported. */
export class Reporter {
  constructor(
    private readonly document: Pick<SpecDocument<unknown>, 'locate'>,
    private readonly diagnostics: Diagnostic[],
    private readonly path: SpecPath = [],
    private readonly part: 'key' | 'value' = 'value',
  ) {}

  at(...steps: SpecPath): Reporter {
    return new Reporter(this.document, this.diagnostics, [...this.path, ...steps]);
  }

  /** The position of this entry's key instead of its value. */
  get key(): Reporter {
    return new Reporter(this.document, this.diagnostics, this.path, 'key');
  }

  get location(): Location {
    return this.document.locate(this.path, this.part);
  }

  report(code: Code, message: string, remedy: string, related?: Diagnostic['related']): void {
    const { location } = this;
    // One entry can be reached many times: through an anchor, or by each operation that it produces.
    const repeated = this.diagnostics.some(
      (earlier) =>
        earlier.code === code &&
        earlier.location?.file === location.file &&
        earlier.location.line === location.line &&
        earlier.location.column === location.column,
    );
    if (!repeated) this.diagnostics.push(diagnostic(code, location, message, remedy, related));
  }

  unknown(kind: string, name: string, choices: readonly string[]): void {
    this.report('name/unknown', `There is no ${kind} ${quoted(name)}.`, suggest(name, choices));
  }
}

export function quoted(text: string): string {
  return JSON.stringify(text);
}
