import { closest, distance } from 'fastest-levenshtein';
import type { Code } from '../diagnostics/catalogue.js';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import type { Comment } from './comments.js';
import { isPreamble } from './modules.js';
import { markerText, REGION_NAMES, type RegionName } from './names.js';
import { firstFrom, type Source, type Span } from './source.js';

/** From the start of its BEGIN marker to the end of its END marker. */
export interface Region extends Span {
  name: RegionName;
  open: Comment;
  close: Comment;
  parent: Region | undefined;
}

const EDGES = ['BEGIN', 'END'] as const;
const MARKERS = new Map(
  REGION_NAMES.flatMap((name) =>
    EDGES.map((edge) => [markerText(name, edge), { name, edge }] as const),
  ),
);
const ONCE_PER_FILE: readonly RegionName[] = ['IMPORTS', 'MIDDLEWARE_SETUP', 'ERROR_HANDLER'];
const MAX_TYPOS = 6;

/** Pairs the markers. The regions are sorted, and are unreliable if there are blockers. */
export function readRegions(source: Source): { regions: Region[]; blockers: Diagnostic[] } {
  const regions: Region[] = [];
  const blockers: Diagnostic[] = [];
  const stack: Region[] = [];
  const report = (code: Code, at: Span, message: string, remedy: string): void => {
    blockers.push(diagnostic(code, source.locate(at.start), message, remedy));
  };
  const swapped = swappedImportMarkers(source);
  let previous: Comment | undefined;

  for (const comment of source.comments) {
    const text = MARKERS.has(comment.body) ? comment.body : intendedMarker(comment.body);
    const marker = MARKERS.get(text ?? '');
    if (!marker) continue;
    const { name } = marker;
    const edge = EDGES[swapped.indexOf(comment)] ?? marker.edge;
    if (comment.body.replace(/^[/\s]+/, '') === text && comment.body !== text) {
      if (edge === 'BEGIN') {
        const message = `The ${name} region is commented out.`;
        report('marker/commented-out', comment, message, 'Uncomment it, or delete all of it.');
      }
    } else if (comment.body !== text) {
      report('marker/misspelt', comment, 'This is not quite a marker.', `Did you mean "${text}"?`);
    }
    const repeats =
      previous?.body === comment.body && !source.text.slice(previous.end, comment.start).trim();
    previous = comment;
    const depth = stack.findLastIndex((region) => region.name === name);

    if (repeats && (edge === 'BEGIN' || depth < 0)) {
      report('marker/duplicated', comment, `This ${name} marker is repeated.`, 'Delete it.');
    } else if (edge === 'BEGIN') {
      if (ONCE_PER_FILE.includes(name) && regions.some((region) => region.name === name)) {
        const message = `The file has a second ${name} region.`;
        report('marker/duplicated', comment, message, 'Delete one, with its markers.');
      }
      const { start, end } = comment;
      const region = { name, start, end, open: comment, close: comment, parent: stack.at(-1) };
      regions.push(region);
      stack.push(region);
    } else if (depth < 0) {
      const remedy = `Put "${markerText(name, 'BEGIN')}" back where the region starts.`;
      report('marker/unpaired', comment, `This ${name} region has no BEGIN marker.`, remedy);
    } else {
      Object.assign(stack.splice(depth, 1)[0] as Region, { close: comment, end: comment.end });
    }
  }

  for (const { name, open } of stack) {
    const remedy = `Put "${markerText(name, 'END')}" back where the region ends.`;
    report('marker/unpaired', open, `This ${name} region has no END marker.`, remedy);
  }
  for (const { name, end, parent } of regions) {
    if (!parent || parent.open === parent.close || parent.end >= end) continue;
    const message = `The ${parent.name} region ends inside the ${name} region.`;
    report('marker/crossed', parent.close, message, `Move this marker above the ${name} region.`);
  }
  return { regions, blockers };
}

/** An import sorter moves each comment with the import below it, which can put END first. */
function swappedImportMarkers({ comments, tree }: Source): Comment[] {
  const markers = comments.filter(({ body }) => MARKERS.get(body)?.name === 'IMPORTS');
  if (markers.map(({ body }) => MARKERS.get(body)?.edge).join() !== 'END,BEGIN') return [];
  const [first, second] = markers as [Comment, Comment];
  const between = tree.statements.filter(({ end }) => end > first.end && end < second.start);
  return between.length > 0 && between.every(isPreamble) ? markers : [];
}

/** The innermost region of that name around `position`. */
export function regionAt(
  regions: readonly Region[],
  name: RegionName,
  position: number,
): Region | undefined {
  let region = regions[firstFrom(regions, position) - 1];
  while (region && (region.name !== name || region.end <= position)) region = region.parent;
  return region;
}

function intendedMarker(body: string): string | undefined {
  if (body.length > 80 || !/<<|>>|:\s*(BEGIN|END)\b/i.test(body)) return undefined;
  const given = body.toUpperCase();
  const nearest = closest(given, [...MARKERS.keys()]);
  const hasItsForm = /^<*\s*STANDARDI[SZ]ATION\s*:\s*\w+\s*:\s*\w+\s*>*$/.test(given);
  return hasItsForm || distance(given, nearest) <= MAX_TYPOS ? nearest : undefined;
}
