import { suggest } from '../../diagnostics/suggest.js';
import type { EffectsSpec, ErrorVariantSpec } from '../../spec/types.js';
import { Claims } from '../claims.js';
import { identifier, sentence, snakeName, typeName } from '../names.js';
import { quoted, type Reporter } from '../reporter.js';
import { mayHaveStatus } from './built-in-errors.js';
import { payloadSchema } from './payloads.js';
import { statusForName } from './statuses.js';
import type { ErrorDefinition, ErrorType, ErrorVariant } from './types.js';

const NAME = /^[A-Za-z][\w-]*$/;
/** `${x}` and `{{x}}` are literal text, not placeholders. */
const PLACEHOLDER = /(?<![${])\{(\w+)\}/g;
/** What `domain/errors.ts` exports beside the error types. */
const OWN_EXPORT = 'ErrorByCode';

/** `given` are the errors that the service has without effects.yaml. */
export function errorTypesOf(
  spec: EffectsSpec,
  root: Reporter,
  language: string,
  given: readonly ErrorDefinition[],
): ErrorType[] {
  const types = spec.error_types ?? [];
  const ids = types.map(({ id }) => id);
  const claims = new Claims();
  return types.map(({ id, variants = [] }, typeIndex) => {
    const where = root.at('error_types', typeIndex);
    checkName(id, where.at('id'));
    claims.claim('error type', typeName(id), id, where.at('id'));
    if (typeName(id) === OWN_EXPORT) {
      const message = `The service has a type ${OWN_EXPORT} already.`;
      where.at('id').report('name/reserved', message, 'Rename this one.');
    }

    const type: ErrorType = { id, variants: [], includes: [] };
    variants.forEach((written, index) => {
      const { payload } = written;
      if (typeof payload === 'string' && ids.includes(payload))
        return void type.includes.push(payload);
      const at = where.at('variants', index);
      const variant = variantOf(written, id, language, given, at);
      const owner = `${id}.${variant.name}`;
      claims.claim('function', `${id}.${identifier(variant.name)}`, owner, at.at('name'));
      claims.claim('error code', variant.code, owner, at.at('name'));
      type.variants.push(variant);
    });
    return type;
  });
}

/** A variant with a given error's code rewords that error. The default language comes first. */
export function catalogueOf(
  types: readonly ErrorType[],
  language: string,
  given: readonly ErrorDefinition[],
): ErrorDefinition[] {
  const catalogue = new Map<string, ErrorDefinition>();
  const declared = types.flatMap(({ variants }) => variants);
  for (const { code, status, messages } of [...given, ...declared]) {
    const preferred = messages[language];
    const ordered = preferred === undefined ? messages : { [language]: preferred, ...messages };
    catalogue.set(code, { code, status, messages: ordered });
  }
  return [...catalogue.values()];
}

function variantOf(
  spec: ErrorVariantSpec,
  typeId: string,
  language: string,
  given: readonly ErrorDefinition[],
  where: Reporter,
): ErrorVariant {
  const { name } = spec;
  checkName(name, where.at('name'));
  const area = snakeName(typeId).replace(/(?<=.)_errors?$/, '');
  const code = spec.code ?? `${area}/${snakeName(name)}`;
  const builtIn = given.find((error) => error.code === code);
  const status = spec.http_status ?? builtIn?.status ?? statusForName(snakeName(name));
  const wording = spec.message ?? spec.description;
  const written = typeof wording === 'string' ? { [language]: wording } : wording;
  const payload = payloadSchema(spec.payload, where.at('payload'));

  const fields = Object.keys(payload?.properties ?? {});
  const used = Object.values(written ?? {}).flatMap((text) =>
    [...text.matchAll(PLACEHOLDER)].map(([, field = '']) => field),
  );
  const stray = used.find((field) => !fields.includes(field));
  if (stray !== undefined && spec.message !== undefined) {
    where
      .at('message')
      .report(
        'error/unknown-placeholder',
        `The payload has no field ${stray}, so {${stray}} is sent literally.`,
        fields.length > 0 ? suggest(stray, fields) : 'Add it to payload.',
      );
  }
  const isAllowed = status === builtIn?.status || mayHaveStatus(code, status);
  if (builtIn && (!isAllowed || used.length > 0)) {
    where
      .at('name')
      .report(
        'error/built-in',
        `The service returns ${code} itself, with the status ${builtIn.status} and no payload.`,
        'Give this variant a code of its own, or keep to that status and use no placeholder.',
      );
  }
  const messages = written ?? builtIn?.messages ?? { [language]: sentence(name) };
  return { name, code, status, messages, payload };
}

function checkName(name: string, where: Reporter): void {
  if (NAME.test(name)) return;
  where.report(
    'name/invalid',
    `${quoted(name)} cannot be the name of an error.`,
    'Start with a letter, and go on with letters, digits, _ or -, all ASCII.',
  );
}
