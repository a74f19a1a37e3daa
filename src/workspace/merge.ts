import { diff3Merge } from 'node-diff3';

/** Lines that the user and the generator both changed. */
export interface Conflict {
  /** Where they start in the user's text, from 0. */
  index: number;
  base: string[];
  generated: string[];
}

type Sides<Value> = [edited: Value, base: Value, generated: Value];

/** A three-way merge by lines, as git does it. In a conflict, `text` has the generated lines. */
export function mergeText(...texts: Sides<string>): { text: string; conflicts: Conflict[] } {
  const sides = texts.map((text) => text.split(/(?<=\n)/)) as Sides<string[]>;
  const conflicts: Conflict[] = [];
  let text = '';
  let starts: Sides<number> = [0, 0, 0];
  for (const ends of sectionEnds(sides)) {
    const [edited, base, generated] = sides.map((lines, side) =>
      lines.slice(starts[side], ends[side]),
    ) as Sides<string[]>;
    const isUnedited = edited.join('') === base.join('');
    const regions = isUnedited ? [{ ok: generated }] : diff3Merge(edited, base, generated);
    for (const { ok = [], conflict } of regions) {
      text += (conflict?.b ?? ok).join('');
      if (conflict)
        conflicts.push({
          index: starts[0] + conflict.aIndex,
          base: conflict.o,
          generated: conflict.b,
        });
    }
    starts = ends;
  }
  return { text, conflicts };
}

/**
 * Cuts the texts after each line that all three have exactly once. diff3's time is cubic in
 * repetitive text: a whole openapi.json would take minutes.
 */
function sectionEnds(sides: Sides<string[]>): Sides<number>[] {
  const endsByLine = sides.map((lines) => {
    const ends = new Map<string, number>();
    lines.forEach((line, index) => ends.set(line, ends.has(line) ? 0 : index + 1));
    return ends;
  });
  const cuts: Sides<number>[] = [];
  for (const line of sides[1]) {
    const ends = endsByLine.map((each) => each.get(line) ?? 0) as Sides<number>;
    if (ends.every((end, side) => end > (cuts.at(-1)?.[side] ?? 0))) cuts.push(ends);
  }
  return [...cuts, sides.map((lines) => lines.length) as Sides<number>];
}
