import { isDeepStrictEqual } from 'node:util';
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js';
import { parseJsonObject } from './manifest.js';
import { mergePackage, packageText } from './package-merge.js';
import { holderOf, lastManifest, readInherited, type VersionState } from './state.js';

export interface SharedPackage {
  text: string;
  /** The part that is the tool's. */
  entries: Record<string, unknown>;
  diagnostics: Diagnostic[];
}

/** The package.json on disk with the tool's entries brought up to date. */
export function sharePackage(state: VersionState, file: string, generated: string): SharedPackage {
  const wanted = parseJsonObject(generated) ?? {};
  const before = readInherited(state, file)?.toString();
  if (before === undefined) return { text: generated, entries: wanted, diagnostics: [] };

  const location = holderOf(state, file).start(file);
  const current = parseJsonObject(before);
  if (!current) {
    const remedy = 'Mend it, or delete it to get a new one.';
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
