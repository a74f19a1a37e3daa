import type { Location } from './diagnostic.js';

/** Turns offsets in a file's text into lines and columns. */
export class SourceText {
  #lineStarts?: number[];

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  locate(offset: number): Location {
    const starts = this.#starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return this.locateLine(low + 1, Math.max(offset - (starts[low] ?? 0), 0) + 1);
  }

  locateLine(line: number, column = 1): Location {
    const starts = this.#starts();
    const source = this.text.slice(starts[line - 1] ?? this.text.length, starts[line]);
    return { file: this.file, line, column, source: source.replace(/\r?\n$/, '') };
  }

  #starts(): number[] {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
    return this.#lineStarts;
  }
}
