import { diagnostic, hasErrors, type Diagnostic } from '../diagnostics/diagnostic.js';
import { SourceText } from '../diagnostics/source-text.js';
import { TOOL_VERSION } from '../tool.js';
import { MANIFEST } from '../workspace/manifest.js';
import { isGenerated, MARK_RANGE } from '../workspace/mark.js';
import { generatedEntry, remediesFor, type Output } from '../workspace/output.js';
import { driftFinding, type Difference } from '../workspace/ownership.js';
import { sharePackage } from '../workspace/packages.js';
import { CUSTOM_DIR, listInherited, type VersionState } from '../workspace/state.js';
import { firstDifference } from '../workspace/text.js';
import type { Version } from '../workspace/versions.js';

export function regenerateCommand(version: Version, flags = ''): string {
  return `"${remediesFor(version).command}${flags}"`;
}

/** Reports files that are edited, out of date, missing or left over. */
export function fileFindings(
  state: VersionState,
  output: Output,
  differences: Difference[],
): Diagnostic[] {
  const { version, manifest } = state;
  const absent = [...output.scaffolds.keys(), ...output.packages.keys()]
    .filter((file) => !version.has(file))
    .map((file): Difference => ({ file, found: 'nothing', location: version.start(file) }));
  const isUpgrade = manifest?.tool !== TOOL_VERSION;
  const tools = isUpgrade ? ` It is from stdgen ${manifest?.tool}; this is ${TOOL_VERSION}.` : '';
  const outdated = `This file is not what the specs of ${version.id} generate.${tools}`;
  return [
    ...[...differences, ...absent].map((each) =>
      driftFinding(each, remediesFor(version), outdated),
    ),
    ...[...output.packages].flatMap(([file, text]) => packageFindings(state, file, text)),
    ...strays(state, output).map((file) => {
      const message = 'This file says that stdgen generated it, but the specs do not produce it.';
      const remedy = 'Delete it. If it is yours, remove its first line.';
      return diagnostic('check/left-over', version.start(file), message, remedy);
    }),
  ];
}

/** With a wrong record, the next build would reject a good file, or overwrite an edit. */
export function manifestFindings(
  { version, manifest }: VersionState,
  output: Output,
): Diagnostic[] {
  const wrong = [...output.generated.keys()].find((file) => {
    const [entry, expected] = [manifest?.files.get(file), generatedEntry(output, file)];
    return (['owner', 'hash', 'base'] as const).some((key) => entry?.[key] !== expected[key]);
  });
  if (!wrong) return [];
  const text = version.read(MANIFEST)?.toString() ?? '';
  const source = new SourceText(version.label(MANIFEST), text);
  const location = source.locate(text.indexOf(JSON.stringify(wrong)));
  const message = `The manifest's record of ${wrong} is wrong.`;
  return [diagnostic('check/manifest', location, message, `Run ${regenerateCommand(version)}.`)];
}

export function placementFindings(version: Version): Diagnostic[] {
  const { id, serviceDir, targetDir } = version;
  if (serviceDir === targetDir) return [];
  const message = `The npm project of ${id} is in ${serviceDir}, but by stdgen.yaml it belongs in ${targetDir}.`;
  const remedy = `Run ${regenerateCommand(version)}, which moves it.`;
  return [diagnostic('check/misplaced', version.start(MANIFEST), message, remedy)];
}

function packageFindings(state: VersionState, file: string, generated: string): Diagnostic[] {
  const { version } = state;
  const before = version.read(file)?.toString();
  const { text, diagnostics } = sharePackage(state, file, generated);
  if (hasErrors(diagnostics)) return diagnostics;
  if (before === undefined || before === text) return [];
  const location = new SourceText(version.label(file), before).locateLine(
    firstDifference(before, text),
  );
  const message = 'An entry that the service needs is missing or out of date.';
  const remedy = `Run ${regenerateCommand(version)}, which keeps what you added.`;
  return [diagnostic('check/package', location, message, remedy)];
}

/** Generated files that are missing from the manifest, as can happen after a git merge. */
function strays(state: VersionState, output: Output): string[] {
  const known = [state.manifest?.files, output.generated, output.history, output.packages];
  return listInherited(state, 'gen').filter((file) => {
    if (file.startsWith(`${CUSTOM_DIR}/`) || known.some((files) => files?.has(file))) return false;
    return isGenerated(state.version.read(file)?.toString('utf8', 0, MARK_RANGE) ?? '');
  });
}
