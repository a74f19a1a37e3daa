import { parseDocument } from 'yaml';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { entryOf } from '../json.js';
import { specChanges, type SpecChange, type SpecData } from '../spec/changes.js';
import { differences } from '../spec/differences.js';
import type { Specs } from '../spec/types.js';
import { SPECS_DIR } from '../workspace/project.js';
import { firstDifference, withLf } from '../workspace/text.js';

/** One finding for each difference. `since` is an event, such as `v1 was built`. */
export function changeFindings(
  before: SpecData,
  current: Specs,
  since: string,
  remedy: string,
): Diagnostic[] {
  const changes = [...specChanges(before, current), ...copiedChanges(before, current)];
  return changes.map(({ kind, description, location }) => {
    const place = location ?? { file: `${SPECS_DIR}/${kind}.yaml`, line: 1, column: 1 };
    return diagnostic('check/specs-changed', place, `${description} since ${since}.`, remedy);
  });
}

/** In own standards and formatters. A file that comes or goes shows in the one that names it. */
function copiedChanges(before: SpecData, { copied, standards }: Specs): SpecChange[] {
  const kind = 'transformations';
  return [...copied].flatMap(([file, source]): SpecChange[] => {
    const [was, is] = [entryOf(before.copied, file), withLf(source.text)];
    if (typeof was !== 'string' || withLf(was) === is) return [];
    const own = standards.find(({ locate }) => locate?.([]).file === source.file);
    if (!own) {
      const location = source.locateLine(firstDifference(withLf(was), is));
      return [{ kind, names: [], description: 'This file has changed', location }];
    }
    const [old, now] = [was, is].map(
      (text) => parseDocument(text, { merge: true }).toJS() as unknown,
    );
    return [...differences(old, now)].map(([{ names, path }, what]) => {
      const description = `${names.join('.')} in the definition of ${own.id} ${what}`;
      return { kind, names, description, location: own.locate?.(path) };
    });
  });
}
