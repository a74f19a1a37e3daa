import { posix } from 'node:path';
import type { Diagnostic, Location } from './diagnostic.js';

/** A project's diagnostic as seen from outside, where `folder` is the path to the project. */
export function rebased(found: Diagnostic, folder: string): Diagnostic {
  if (folder === '.') return found;
  const move = (location: Location): Location => ({
    ...location,
    file: posix.join(folder, location.file),
  });
  const { location, related } = found;
  return {
    ...found,
    location: location && move(location),
    ...(related && { related: { ...related, location: move(related.location) } }),
  };
}
