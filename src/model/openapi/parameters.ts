import type { JsonSchema } from '../../json.js';
import type { HeaderSpec, ParameterSpec } from '../../spec/openapi/types.js';
import { parametersOf } from '../api/paths.js';
import { isJson, type Parameter } from '../operation.js';
import { quoted, type Reporter } from '../reporter.js';
import { withoutDefault } from '../schema/build.js';
import { isStructured, propertiesOf } from '../schema/parts.js';
import type { OpenApiContext } from './context.js';
import type { Route } from './routes.js';

/** The first is the default. */
const STYLES: Record<Parameter['in'], NonNullable<Parameter['style']>[]> = {
  path: ['simple', 'label', 'matrix'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  header: ['simple'],
  cookie: ['form'],
};

/** OpenAPI describes these headers elsewhere, and ignores a parameter with such a name. */
const DESCRIBED_ELSEWHERE = /^(accept|content-type|authorization)$/i;
export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** The parameters of the path item and of the operation, which takes precedence. */
export function parametersFor(route: Route, context: OpenApiContext): Parameter[] {
  const { path, spec, where, item, itemAt } = route;
  const declared = new Map<string, [ParameterSpec, Reporter]>();
  for (const [{ parameters = [] }, at] of [[item, itemAt] as const, [spec, where] as const]) {
    parameters.forEach((each, index) => {
      const name = each.in === 'header' ? each.name.toLowerCase() : each.name;
      declared.set(`${each.in} ${name}`, [each, at.at('parameters', index)]);
    });
  }

  const names = parametersOf(path);
  const undeclared = names.filter((name) => !declared.has(`path ${name}`));
  for (const name of undeclared) {
    const message = `The path parameter ${name} is not declared, so it is treated as text.`;
    itemAt.key.report('openapi/assumed', message, 'Declare it under parameters.');
  }
  return [
    ...undeclared.map((name): Parameter => ({
      name,
      in: 'path',
      required: true,
      schema: { type: 'string' },
    })),
    ...[...declared.values()]
      .filter(([parameter, at]) => canBeSent(parameter, names, at))
      .map(([parameter, at]) => parameterOf(parameter, at, context)),
  ];
}

function canBeSent({ name, in: place }: ParameterSpec, inPath: string[], where: Reporter): boolean {
  const problem =
    (place === 'path' && !inPath.includes(name) && `The path has no {${name}}`) ||
    (place === 'header' && !HEADER_NAME.test(name) && `No header can be named ${quoted(name)}`) ||
    (place === 'header' && DESCRIBED_ELSEWHERE.test(name) && `OpenAPI reserves ${name}`) ||
    (name === '__proto__' && 'JavaScript reserves __proto__');
  if (problem) {
    const message = `${problem}, so this parameter has no effect.`;
    where.at('name').report('openapi/ignored', message, 'Remove it, or rename it.');
  }
  return !problem;
}

function parameterOf(spec: ParameterSpec, where: Reporter, context: OpenApiContext): Parameter {
  const { name, in: place, description } = spec;
  const required = place === 'path' || spec.required === true;
  const { plain, isJsonText } = valueOf(spec, where, context);
  const view = context.views.of(plain, 'request', where);
  const schema = required ? withoutDefault(view) : view;
  const parameter = { name, in: place, required, description, schema };
  if (isJsonText) return { ...parameter, style: 'json' };

  const [defaultStyle] = STYLES[place];
  const { style = defaultStyle, explode = style === 'form' } = spec;
  if (style && !STYLES[place].includes(style)) {
    const message = `A parameter in the ${place} cannot have the style ${style}, so it has ${defaultStyle}.`;
    where.at('style').report('openapi/assumed', message, `Use ${STYLES[place].join(' or ')}.`);
    return { ...parameter, explode };
  }
  if (style !== 'deepObject' && isNested(plain, context)) {
    const message = `The style ${style} has no way to write one structure inside another, so the inner one is read as JSON.`;
    where.report('openapi/assumed', message, 'Use deepObject, or content: application/json.');
  }
  const isDefault = style === defaultStyle && explode === (defaultStyle === 'form');
  return isDefault ? parameter : { ...parameter, style, explode };
}

/** The schema of a parameter or of a header, given directly or under a media type. */
export function valueOf(
  { schema, content = {}, example }: HeaderSpec,
  where: Reporter,
  { library }: OpenApiContext,
): { plain: JsonSchema; isJsonText: boolean } {
  const [mediaType = '', media] = Object.entries(content)[0] ?? [];
  const at = media ? where.at('content', mediaType) : where;
  const plain = library.plain(media ? media.schema : schema, at.at('schema'));
  if (media && isJson({ mediaType })) return { plain, isJsonText: true };
  const parts = library.possible(plain);
  if (media && isStructured(parts)) {
    const message = `The service does not parse ${mediaType}, so this value stays text.`;
    at.key.report('openapi/unchecked', message, 'Use application/json.');
    return { plain: { type: 'string' }, isJsonText: false };
  }
  const examples = example === undefined ? {} : { examples: [example] };
  return { plain: { ...plain, ...examples }, isJsonText: false };
}

function isNested(schema: JsonSchema, { library }: OpenApiContext): boolean {
  const parts = library.possible(schema);
  const members = [...parts.map(({ items }) => items), ...propertiesOf(parts).map(([, it]) => it)];
  return members.some((member) => isStructured(library.possible(member)));
}
