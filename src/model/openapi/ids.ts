import { createHash } from 'node:crypto';
import { fileName, snakeName } from '../names.js';
import { quoted } from '../reporter.js';
import type { Route } from './routes.js';

/** Leaves room in a file name, and in a path on Windows. */
const MAX_LENGTH = 120;

/** Each route's id: its `operationId` if that can name a function and a file of its own. */
export function idsOf(routes: readonly Route[]): string[] {
  const taken = new Set<string>();
  const claim = (id: string): boolean => {
    const key = fileName(id).replaceAll('-', '');
    if (taken.has(key)) return false;
    taken.add(key);
    return true;
  };
  const problems = routes.map((route) => {
    const { operationId: id } = route.spec;
    if (id === undefined) return 'is missing';
    if (!/[A-Za-z]/.test(snakeName(id))) return 'has no Latin letter';
    if (fileName(id).length > MAX_LENGTH) return 'is too long for the name of a file';
    // transformations.yaml would read it as a path or a wildcard.
    if (/^\/|\*|\p{Cc}/u.test(id)) return 'looks like a path or a pattern';
    return claim(id) ? undefined : 'has the same function name as an earlier one';
  });

  return routes.map((route, index) => {
    const { spec, method, ownPath, where } = route;
    if (!problems[index]) return spec.operationId ?? '';
    const words = snakeName(`${method.toLowerCase()} ${ownPath.replaceAll('{', ' by ')}`);
    // The digest is of the route, so that the id does not change when other operations are added.
    const digest = createHash('sha256').update(`${method} ${ownPath}`).digest('hex');
    const isReadable = words.length <= MAX_LENGTH && !/\P{ASCII}/u.test(ownPath);
    const id =
      isReadable && claim(words)
        ? words
        : `${words.slice(0, MAX_LENGTH - 9)}_${digest.slice(0, 8)}`;
    if (spec.operationId !== undefined) {
      const message = `${quoted(spec.operationId)} ${problems[index]}, so this operation is ${id}.`;
      where.at('operationId').report('openapi/renamed', message, 'Give it another operationId.');
    }
    return id;
  });
}
