import { isDeepStrictEqual } from 'node:util';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { parseJsonObject } from './manifest.js';
import { mergePackage, packageText } from './package-merge.js';
import { holderOf, lastManifest, readInherited, type VersionState } from './state.js';

export interface SharedPackage {
  text: string;
  /** The entries that stdgen wrote. */
  entries: Record<string, unknown>;
  diagnostics: Diagnostic[];
}

/** Merges stdgen's entries into the package.json on disk. */
export function sharePackage(state: VersionState, file: string, generated: string): SharedPackage {
  const wanted = parseJsonObject(generated) ?? {};
  const before = readInherited(state, file)?.toString();
  if (before === undefined) return { text: generated, entries: wanted, diagnostics: [] };

  const location = holderOf(state, file).start(file);
  const current = parseJsonObject(before);
  if (!current) {
    const remedy = 'Fix it, or delete it to get a new one.';
    const problem = diagnostic('workspace/bad-package', location, 'It is not valid JSON.', remedy);
    return { text: generated, entries: wanted, diagnostics: [problem] };
  }
  const base = lastManifest(state)?.files.get(file)?.entries ?? wanted;
  const { merged, owned, overrides } = mergePackage(base, current, wanted);
  const diagnostics = overrides.map(({ name, wanted: value }) => {
    const message = `Your value of ${name} stays; stdgen would now write ${JSON.stringify(value)}.`;
    const remedy = "To take stdgen's, delete the entry and build again.";
    return diagnostic('workspace/package-override', location, message, remedy);
  });
  const text = isDeepStrictEqual(merged, current) ? before : packageText(merged, before);
  return { text, entries: owned, diagnostics };
}

/**
 * From v2 on, a name ends in its version, so that one npm workspace can hold all versions. The plain
 * name is kept where others may depend on it: in a version built with it, and after a published one.
 */
export function packageName(state: VersionState, file: string, plainName: string): string {
  const { version, manifest } = state;
  const found = manifest
    ? manifest.files.get(file)?.entries
    : parseJsonObject(readInherited(state, file) ?? '');
  const isInUse = found?.name === plainName && (manifest || version.has(file) || !found.private);
  return version.number === 1 || isInUse ? plainName : `${plainName}-${version.id}`;
}
