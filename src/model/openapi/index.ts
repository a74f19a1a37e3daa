import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { folded } from '../../spec/openapi/fold.js';
import type { OpenApiSpec } from '../../spec/openapi/types.js';
import type { SpecDocument } from '../../spec/types.js';
import type { SharedContext } from '../api/context.js';
import type { DocumentModel } from '../api/index.js';
import { checkFileName } from '../file-names.js';
import { fileName, groupName, sentence, snakeName } from '../names.js';
import type { Operation, RequestBody } from '../operation.js';
import { Reporter } from '../reporter.js';
import { isOwnPath } from '../standards/own-paths.js';
import { contentOf } from './content.js';
import type { OpenApiContext } from './context.js';
import { idsOf } from './ids.js';
import { parametersFor } from './parameters.js';
import { acceptParameter, errorsFor, responsesOf } from './responses.js';
import { routesOf, serverPath, type Route } from './routes.js';
import { Library } from './schemas/library.js';
import { Views } from './schemas/views.js';
import { Security, warnOfUnstated } from './security.js';

/** Keeps the names of packages and files within what npm and file systems accept. */
const MAX_NAME_LENGTH = 60;

/** `contextFor` takes the path prefix. `ownPaths` are those that the service serves itself. */
export function openApiOf(
  document: SpecDocument<OpenApiSpec>,
  diagnostics: Diagnostic[],
  contextFor: (prefix: string) => SharedContext,
  ownPaths: readonly string[],
): DocumentModel {
  const found: Diagnostic[] = [];
  const { data: spec } = document;
  const root = new Reporter(document, found);
  const prefix = serverPath(spec.servers, root) ?? '';
  const library = new Library(spec, root);
  const context = { ...contextFor(prefix), spec, root, library, views: new Views(library) };

  const routes = routesOf(spec, prefix, root, (path) => isOwnPath(path, ownPaths));
  const operations = operationsOf(routes, context);
  warnOfUnstated(routes, operations, context);
  warnAboutOutgoing(spec.webhooks, 'Webhooks', root.at('webhooks'));
  const schemas = context.views.all(root);
  for (const each of folded(found)) diagnostics.push(each);

  const { title = 'Service', description, version } = spec.info ?? {};
  return {
    name: fileName(isNameable(title) ? title.slice(0, MAX_NAME_LENGTH) : 'service'),
    title,
    description,
    version,
    tags: new Map(spec.tags?.map((tag) => [tag.name, tag.description])),
    prefix,
    schemas,
    operations,
    resources: [],
    tables: [],
    places: new Map(operations.map((each, index) => [each, routes[index]?.where.key ?? root])),
  };
}

function operationsOf(routes: readonly Route[], context: OpenApiContext): Operation[] {
  const security = new Security(routes, context);
  const ids = idsOf(routes);
  // Responses go first, so that a schema used in both directions keeps its plain name there.
  const allResponses = routes.map((route) => responsesOf(route, context));
  return routes.map((route, index): Operation => {
    const { method, path, spec, item, where } = route;
    const [id = '', responses = []] = [ids[index], allResponses[index]];
    checkFileName(fileName(id), 'operation', where.at('operationId'));
    warnAboutOutgoing(spec.callbacks, 'Callbacks', where.at('callbacks'));
    return {
      id,
      method,
      path,
      group: groupOf(route),
      tags: spec.tags?.length ? spec.tags : undefined,
      summary: spec.summary || item.summary || sentence(id),
      description: spec.description ?? item.description,
      deprecated: spec.deprecated || undefined,
      implementation: { kind: 'custom' },
      access: security.accessOf(id, route),
      parameters: [...parametersFor(route, context), ...acceptParameter(responses)],
      closedQuery: false,
      body: bodyOf(route, context),
      responses,
      errors: errorsFor(route, context),
    };
  });
}

/** From the first tag that can name a file, or else from the path. */
function groupOf({ spec, ownPath, where, itemAt }: Route): string {
  const tag = spec.tags?.find(isNameable);
  const fixedSegments = ownPath.split('/').filter((segment) => !segment.includes('{'));
  const name = tag ?? fixedSegments.find(isNameable) ?? 'root';
  const group = groupName(name.slice(0, MAX_NAME_LENGTH));
  checkFileName(group, tag ? 'tag' : 'path', tag ? where.at('tags') : itemAt.key);
  return group;
}

function bodyOf({ method, spec, where }: Route, context: OpenApiContext): RequestBody | undefined {
  const { required = false, content: stated } = spec.requestBody ?? {};
  const content = contentOf(stated, 'request', where.at('requestBody', 'content'), context);
  return content.length > 0 ? { required, content, partial: method === 'PATCH' } : undefined;
}

function warnAboutOutgoing(spec: unknown, what: string, where: Reporter): void {
  if (Object.keys(spec ?? {}).length === 0) return;
  const message = `${what} are requests that the service makes, and no code is generated for them.`;
  where.key.report('openapi/not-served', message, 'Send them from your own functions.');
}

function isNameable(text: string): boolean {
  return /[a-z]/.test(snakeName(text.slice(0, MAX_NAME_LENGTH)));
}
