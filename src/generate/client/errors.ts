import type { Files } from '../../files.js';
import { builtInErrors } from '../../model/effects/built-in-errors.js';
import type { Service } from '../../model/service.js';
import type { ErrorFormat } from '../../standards/features.js';
import { typeOf } from '../schema-types.js';
import { renderAll, templateText } from '../templates.js';

/** The types of the catalogue's errors, and the module that reads them from their format. */
export function errorFiles(service: Service, format: ErrorFormat | undefined, from: string): Files {
  const isCustom = format?.kind === 'custom';
  const files = renderAll({ 'src/errors.ts': { errors: catalogueView(service), isCustom } }, from);
  if (!format) return files;
  if (!isCustom)
    return files.set('src/problem.ts', templateText(`${from}src/problem.ts`) as string);
  const view = { bodyType: typeOf(format.schema), codeHeader: format.codeHeader };
  return new Map([...files, ...renderAll({ 'src/custom.ts': view }, from)]);
}

function catalogueView({ errors, errorTypes }: Service): object[] {
  const payloads = new Map(
    errorTypes.flatMap(({ variants }) =>
      variants.map(({ code, payload }) => [code, payload] as const),
    ),
  );
  // The service also returns these itself, without the payload that effects.yaml may add.
  for (const { code } of builtInErrors) payloads.delete(code);
  return errors.map(({ code, status, messages }) => {
    const payload = payloads.get(code);
    const details = payload && `[${typeOf(payload, { indent: 2 })}]`;
    return {
      code,
      message: `${status}: ${Object.values(messages)[0] ?? ''}`,
      details: code === 'validation/failed' ? 'FieldProblem[]' : details,
    };
  });
}
