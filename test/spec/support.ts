import type { Diagnostic } from '../../src/diagnostics/diagnostic.js';
import { ordered } from '../../src/diagnostics/render.js';
import { parseSpecs } from '../../src/spec/index.js';

/** Such as `spec/unknown-key api.yaml:3:5`. */
export function brief(diagnostics: readonly Diagnostic[]): string[] {
  return ordered(diagnostics).map(({ code, location }) => {
    if (!location) return code;
    return `${code} ${location.file.replace(/^specs\//, '')}:${location.line}:${location.column}`;
  });
}

export function parse(files: Record<string, string>) {
  return parseSpecs(new Map(Object.entries({ 'transformations.yaml': 'version: 1.0', ...files })));
}
