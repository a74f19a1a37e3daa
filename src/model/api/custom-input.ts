// The parameters and the body of an operation of api.yaml.
import type { OperationSpec } from '../../spec/types.js';
import { Claims } from '../claims.js';
import { bytes, MULTIPART_MEDIA_TYPE } from '../content.js';
import { jsonBody, type Method, type Operation, type Parameter } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import { typesOf } from '../schema/build.js';
import type { Field, Resource } from '../service.js';
import { inputSchema, mustBeSent, transientFields } from './fields.js';
import { fileContents, isFileSpec, withFiles } from './files.js';
import { parametersOf } from './paths.js';
import { pathParameter } from './resource-operations.js';

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** OpenAPI ignores a header parameter with one of these names. */
const RESERVED_HEADER = /^(accept|authorization|content-type)$/i;

export function parametersFor(
  spec: OperationSpec,
  path: string,
  within: Resource | undefined,
  where: Reporter,
): Parameter[] {
  const names = parametersOf(path);
  const typed = textFields(spec, 'params', where);
  for (const { name } of typed) {
    if (!names.includes(name)) where.at('params', name).key.unknown('path parameter', name, names);
  }
  const inPath = names.map((name): Parameter => {
    const plain = pathParameter(name, within);
    return { ...plain, schema: typed.find((field) => field.name === name)?.schema ?? plain.schema };
  });
  checkHeaderNames(Object.keys(spec.headers ?? {}), where.at('headers'));
  const others = (section: 'query' | 'headers', place: Parameter['in']): Parameter[] =>
    textFields(spec, section, where).map((field) => ({
      name: field.name,
      in: place,
      required: mustBeSent(field),
      schema: field.schema,
    }));
  return [...inPath, ...others('query', 'query'), ...others('headers', 'header')];
}

export function requestOf(
  { body, raw_body: isRaw }: OperationSpec,
  method: Method,
  where: Reporter,
): Pick<Operation, 'body' | 'rawBody'> {
  if (!body && !isRaw) return {};
  const at = where.at('body');
  if (method === 'GET') {
    const { key } = body ? at : where.at('raw_body');
    key.report('route/invalid', 'A GET request has no body.', 'Use query, or another method.');
  }
  if (!body) {
    const content = [{ mediaType: '*/*', schema: bytes('*/*') }];
    return { body: { required: false, content }, rawBody: 'alone' };
  }

  const fields = isFileSpec(body) ? [] : transientFields(body, at);
  const form = withFiles(fields, at);
  const schema = inputSchema(form ?? fields);
  if (isFileSpec(body) || form) {
    if (isRaw) {
      const message = 'A file is not held in memory, so there are no bytes for rawBody.';
      where.at('raw_body').key.report('route/invalid', message, 'Read the file instead.');
    }
    const content = isFileSpec(body)
      ? fileContents(body, at)
      : [{ mediaType: MULTIPART_MEDIA_TYPE, schema }];
    return { body: { required: true, content, isUpload: true } };
  }
  // The sender of a webhook adds fields without asking.
  const json = isRaw ? { ...schema, additionalProperties: true } : schema;
  return {
    body: json.required?.length ? jsonBody(json) : jsonBody({ ...json, default: {} }, false),
    rawBody: isRaw ? 'with fields' : undefined,
  };
}

/** Fields that are sent as text. */
function textFields(
  spec: OperationSpec,
  section: 'params' | 'query' | 'headers',
  where: Reporter,
): Field[] {
  const fields = transientFields(spec[section], where.at(section));
  const isContainerType = (type: string): boolean => type === 'object' || type === 'array';
  for (const { name, schema } of fields) {
    const item = section !== 'params' && typesOf(schema).includes('array') ? schema.items : schema;
    if (typeof item !== 'object' || !typesOf(item).some(isContainerType)) continue;
    const message = `${name} cannot be written in a ${section === 'headers' ? 'header' : 'URL'}.`;
    const remedy = 'Use text, numbers or booleans here, and send structures in the body.';
    where.at(section, name).key.report('field/invalid-schema', message, remedy);
  }
  return fields;
}

function checkHeaderNames(names: readonly string[], where: Reporter): void {
  const claims = new Claims();
  for (const name of names) {
    const { key } = where.at(name);
    claims.claim('header', name, name, key);
    if (!HEADER_NAME.test(name)) {
      const remedy = 'Use ASCII letters, digits and -, as in X-Signature.';
      key.report('name/invalid', `${quoted(name)} cannot be the name of a header.`, remedy);
    } else if (RESERVED_HEADER.test(name)) {
      const remedy = 'Remove it. To read it, use a route of your own.';
      key.report('name/reserved', `The service reads ${name} itself.`, remedy);
    }
  }
}
