import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js';
import { suggest } from '../../diagnostics/suggest.js';
import type { ErrorDefinition } from '../effects/types.js';
import { builtInErrors, definitionOf } from '../effects/built-in-errors.js';
import type { EnabledStandard } from './enabled.js';

/** The built-in errors, and then those that the enabled own standards add. */
export function standardErrors(
  enabled: readonly EnabledStandard[],
  language: string,
  diagnostics: Diagnostic[],
): ErrorDefinition[] {
  const errors = [...builtInErrors];
  const own = enabled.flatMap(({ standard }) => (standard.locate ? standard : []));
  for (const { errors: declared = [], locate } of own) {
    for (const error of declared) {
      if (!errors.some(({ code }) => code === error.code)) {
        errors.push(definitionOf(error, language));
        continue;
      }
      const message = `The error ${error.code} exists already.`;
      const remedy = 'Give only its code to use it, or choose another code.';
      diagnostics.push(diagnostic('standard/clash', locate?.(['errors']), message, remedy));
    }
  }
  return errors;
}

/** Reports the codes that own standards refer to, and that the catalogue lacks. */
export function checkErrorCodes(
  enabled: readonly EnabledStandard[],
  catalogue: readonly ErrorDefinition[],
  diagnostics: Diagnostic[],
): void {
  const codes = catalogue.map(({ code }) => code);
  for (const { standard } of enabled) {
    for (const { code, path } of standard.errorReferences ?? []) {
      if (codes.includes(code)) continue;
      const message = `There is no error ${code}. A new one needs http_status and message.`;
      const location = standard.locate?.(path);
      diagnostics.push(diagnostic('name/unknown', location, message, suggest(code, codes)));
    }
  }
}
