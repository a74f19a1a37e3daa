import path from 'node:path';
import { entryOf } from '../json.js';
import type { SpecSource } from './source.js';

export interface SpecPackage {
  name: string;
  version?: string;
  /** Relative to the project folder. */
  folder: string;
}

/** The npm package of a shared spec. One that also contains the project's specs does not count. */
export function packageOf(source: SpecSource, file: string): SpecPackage | undefined {
  const projectSpecs = source.realPath(`${source.folder}/_`);
  for (let inner = file; ; inner = path.posix.dirname(inner)) {
    const folder = path.posix.dirname(inner);
    const manifest = path.posix.join(folder, 'package.json');
    const realFolder = source.realPath(manifest).slice(0, -'package.json'.length);
    const isTop = folder === inner || path.posix.basename(folder) === 'node_modules';
    if (isTop || projectSpecs.startsWith(realFolder)) return undefined;
    if (source.sizeOf(manifest) !== undefined) return readPackage(source, manifest);
  }
}

function readPackage(source: SpecSource, manifest: string): SpecPackage | undefined {
  let data: unknown;
  try {
    data = JSON.parse(Buffer.from(source.read(manifest)).toString().trimStart());
  } catch {
    return undefined;
  }
  const [name, version] = [entryOf(data, 'name'), entryOf(data, 'version')];
  if (typeof name !== 'string') return undefined;
  const folder = path.posix.dirname(manifest);
  return { name, version: typeof version === 'string' ? version : undefined, folder };
}
