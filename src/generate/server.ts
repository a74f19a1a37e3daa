import type { Service } from '../model/service.js';
import { Imported } from '../standards/standard.js';
import { featuresOf } from '../standards/view.js';
import { Imports } from './imports.js';

/** For `server.ts`, which needs the error format before the app and its standards exist. */
export function serverView(service: Service, standardized: boolean): object {
  const hasEvents = service.resources.some(({ events }) => events);
  const { errorFormat, requestIdHeader } = featuresOf(service.standards);
  if (!standardized || !errorFormat) return { hasEvents, imports: [], errorFormat: undefined };

  const { formatter, mediaType, codeHeader } = errorFormat;
  const catalogue = new Imported('errorCatalogue', 'domain/catalogue.ts');
  const imports = new Imports('');
  imports.add(new Imported('withServerErrors', 'middleware/error-handler/server-errors.ts'));
  const options = imports.add({ catalogue, formatter, mediaType, codeHeader, requestIdHeader });
  return { hasEvents, imports: imports.statements(), errorFormat: options };
}
