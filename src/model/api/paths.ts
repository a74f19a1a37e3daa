import { quoted, type Reporter } from '../reporter.js';

const FIXED_SEGMENT = /^(?!\.+$)[\p{L}\p{M}\p{N}._~:@-]+$/u;
const PARAMETER_SEGMENT = /^\{(?!__proto__\})[A-Za-z_][\w-]*\}$/;

export function parametersOf(path: string): string[] {
  return path.match(/(?<=\{)[^}]+(?=\})/g) ?? [];
}

/** The same for any two paths that the router cannot tell apart. */
export function pathShape(path: string): string {
  return path.replace(/\{[^}]*\}/g, '{}').replace(/(?<=.)\/$/, '');
}

/** Returns the path without a trailing slash, and reports it if it cannot be served. */
export function checkedPath(path: string, where: Reporter, { parameters = false } = {}): string {
  const trimmed = path.replace(/\/$/, '');
  const [beforeSlash, ...segments] = trimmed.split('/');
  const bad = segments.find(
    (segment) => !FIXED_SEGMENT.test(segment) && !(parameters && PARAMETER_SEGMENT.test(segment)),
  );
  const names = parametersOf(trimmed);
  if (beforeSlash !== '') {
    where.report('route/invalid', `The path ${quoted(path)} must start with /.`, `Write /${path}.`);
  } else if (bad !== undefined) {
    const message = `The path ${quoted(path)} cannot have the segment ${quoted(bad)}.`;
    const remedy = `Use letters, digits and . _ ~ : @ -${parameters ? ', or a whole segment such as {name}' : ''}.`;
    where.report('route/invalid', message, remedy);
  } else if (new Set(names).size < names.length) {
    where.report('route/invalid', `The path ${quoted(path)} repeats a parameter.`, 'Rename one.');
  }
  return trimmed;
}
