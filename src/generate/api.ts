import type { Files } from '../files.js';
import { choosesReply, kindOf } from '../model/content.js';
import { identifier } from '../model/names.js';
import { actionOf, JSON_MEDIA_TYPE, type Operation } from '../model/operation.js';
import type { Service } from '../model/service.js';
import { contractsFile, needsReplies } from './contracts.js';
import { groupsOf } from './groups.js';
import { render } from './templates.js';
import { call, Code, propertyKey } from './text.js';

/** Each route leaves room for this argument, which the injector adds. */
const INJECTED = 'routeStandards, ';

/** The properties of a handler that decide what its file imports. */
const FLAGS = [
  'location',
  'hasEtag',
  'isGet',
  'isBatch',
  'hasReply',
  'hasRaw',
  'download',
  'isUpload',
  'isPlain',
];

export function apiFiles(service: Service): Files {
  const files: Files = new Map([['src/api/contracts.ts', contractsFile(service)]]);
  const groups = [...groupsOf(service)].map(([file, operations]) => {
    const register = identifier(`register ${file} routes`);
    const handlers = operations.map(handlerView);
    const uses = Object.fromEntries(FLAGS.map((flag) => [flag, handlers.some((it) => it[flag])]));
    const text = render('src/api/handlers/group.ts', { file, register, handlers, uses });
    files.set(`src/api/handlers/${file}.ts`, text);
    return { file, register };
  });
  return files.set('src/api/routes.ts', render('src/api/routes.ts', { groups }));
}

function handlerView(operation: Operation): Record<string, unknown> {
  const { id, method, path, responses, implementation } = operation;
  const name = identifier(`${id} handler`);
  const handler = new Code(`${name}(env)`);
  const [response] = responses;
  const mediaType = response?.content[0]?.mediaType;
  const kinds = responses.flatMap(({ content }) => (content[0] ? content.map(kindOf) : 'none'));
  const isUpload = operation.body?.isUpload ?? false;
  const hasReply = needsReplies(operation);
  const resource = implementation.kind === 'resource' ? implementation.resource : undefined;
  return {
    name,
    operation: identifier(id),
    perform: `perform${isUpload ? 'Upload' : ''}(env, req, operations.${identifier(id)})`,
    isUpload,
    isPlain: !isUpload,
    download: operation.download ?? false,
    heading: `${method} ${path}`,
    route: call(`api.${method.toLowerCase()}`, [path, handler], 2, INJECTED.length),
    status: response?.status,
    hasBody: response?.content.length !== 0,
    location:
      resource &&
      actionOf(operation) === 'create' &&
      memberOf('output', resource.key?.name ?? 'id'),
    hasEtag: resource && response?.headers?.ETag !== undefined,
    isGet: actionOf(operation) === 'get',
    isBatch: actionOf(operation) === 'batch',
    mediaType: mediaType === JSON_MEDIA_TYPE ? undefined : mediaType,
    hasReply,
    choosesReply: choosesReply(operation),
    hasJson: kinds.includes('json'),
    hasRaw: hasReply && kinds.some((kind) => kind !== 'json'),
  };
}

function memberOf(object: string, name: string): string {
  const key = propertyKey(name);
  return key === name ? `${object}.${name}` : `${object}[${key}]`;
}
