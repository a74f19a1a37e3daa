import { ONE_SCHEMA, SCHEMA_LIST } from '../../json.js';
import { METHOD_KEYS, STYLES } from './types.js';

export type Kind =
  | 'root'
  | 'info'
  | 'server'
  | 'variable'
  | 'tag'
  | 'components'
  | 'scheme'
  | 'path'
  | 'operation'
  | 'parameter'
  | 'header'
  | 'body'
  | 'response'
  | 'media'
  | 'encoding'
  | 'schema'
  | 'discriminator';

export type Rule =
  | Kind
  | 'text'
  | 'flag'
  | 'unread'
  | { list: Rule }
  /** `extensible`: a key that starts with `x-` is an extension, not an entry. */
  | { map: Rule; extensible?: boolean }
  | { choices: readonly string[] };

export interface Production {
  keys: Record<string, Rule>;
  required?: string[];
  /** Whether an unlisted key gets a warning. */
  closed?: boolean;
}

export type Grammar = Record<Kind, Production>;

const all = (keys: Iterable<string>, rule: Rule): Record<string, Rule> =>
  Object.fromEntries([...keys].map((key) => [key, rule]));
const unread = (keys: string): Record<string, Rule> => all(keys.split(' '), 'unread');

const prose = all(['summary', 'description'], 'text');
const servers: Rule = { list: 'server' };
const security: Rule = { list: { map: { list: 'text' } } };
const parameters: Rule = { list: 'parameter' };
const content: Rule = { map: 'media' };
const style = { style: { choices: STYLES }, explode: 'flag' } as const;
const header: Record<string, Rule> = {
  ...prose,
  ...style,
  ...all(['required', 'deprecated'], 'flag'),
  ...unread('example examples allowEmptyValue allowReserved'),
  schema: 'schema',
  content,
};
const root: Record<string, Rule> = {
  info: 'info',
  tags: { list: 'tag' },
  security,
  paths: { map: 'path', extensible: true },
  ...unread('externalDocs $schema'),
};
const operation: Record<string, Rule> = {
  ...prose,
  operationId: 'text',
  deprecated: 'flag',
  tags: { list: 'text' },
  security,
  parameters,
  responses: { map: 'response', extensible: true },
  externalDocs: 'unread',
};

/** The parts of OpenAPI 3 that are read. A `$ref`'s target is checked where it is used. */
export const OPENAPI: Grammar = {
  root: {
    keys: {
      ...root,
      servers,
      components: 'components',
      ...unread('openapi webhooks jsonSchemaDialect'),
    },
    closed: true,
  },
  info: { keys: all(['title', 'description', 'version'], 'text') },
  server: { keys: { url: 'text', variables: { map: 'variable' } }, required: ['url'] },
  variable: { keys: { default: 'text' } },
  tag: { keys: { name: 'text', description: 'text' }, required: ['name'] },
  components: { keys: { schemas: { map: 'schema' }, securitySchemes: { map: 'scheme' } } },
  scheme: { keys: all(['type', 'scheme', 'in', 'name'], 'text'), required: ['type'] },
  path: { keys: { ...prose, servers, parameters, ...all(METHOD_KEYS, 'operation') }, closed: true },
  operation: {
    keys: { ...operation, servers, requestBody: 'body', callbacks: 'unread' },
    closed: true,
  },
  parameter: {
    keys: { ...header, name: 'text', in: { choices: ['path', 'query', 'header', 'cookie'] } },
    required: ['name', 'in'],
    closed: true,
  },
  header: { keys: header },
  body: { keys: { ...prose, required: 'flag', content }, closed: true },
  response: {
    keys: { ...prose, headers: { map: 'header' }, content, links: 'unread' },
    closed: true,
  },
  media: {
    keys: { schema: 'schema', encoding: { map: 'encoding' }, ...unread('example examples') },
    closed: true,
  },
  encoding: { keys: { ...style, contentType: 'text' } },
  schema: {
    keys: {
      ...all([...ONE_SCHEMA, 'additionalItems'], 'schema'),
      ...all(SCHEMA_LIST, { list: 'schema' }),
      ...all(['properties', 'patternProperties', 'dependentSchemas'], { map: 'schema' }),
      discriminator: 'discriminator',
    },
  },
  discriminator: {
    keys: { propertyName: 'text', mapping: { map: 'text' } },
    required: ['propertyName'],
  },
};

const mediaTypes = all(['consumes', 'produces'], { list: 'text' });

/** As much of Swagger 2.0 as the converter relies on. */
export const SWAGGER: Grammar = {
  ...OPENAPI,
  root: {
    keys: {
      ...root,
      ...mediaTypes,
      ...all(['host', 'basePath'], 'text'),
      ...unread('swagger schemes parameters responses'),
      definitions: { map: 'schema' },
      securityDefinitions: { map: 'scheme' },
    },
    closed: true,
  },
  operation: { keys: { ...operation, ...mediaTypes, schemes: 'unread' }, closed: true },
  parameter: {
    keys: {
      name: 'text',
      in: { choices: ['path', 'query', 'header', 'body', 'formData'] },
      required: 'flag',
      collectionFormat: { choices: ['csv', 'ssv', 'tsv', 'pipes', 'multi'] },
      ...all(['schema', 'items'], 'schema'),
    },
    required: ['name', 'in'],
  },
  response: {
    keys: { ...prose, headers: { map: 'header' }, schema: 'schema', examples: 'unread' },
    closed: true,
  },
  schema: { keys: { ...OPENAPI.schema.keys, discriminator: 'unread' } },
};
