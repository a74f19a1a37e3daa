import type { DefinedError } from 'ajv';
import type { Code } from '../../diagnostics/catalogue.js';
import { nearest, suggest } from '../../diagnostics/suggest.js';
import { isRecord } from '../../json.js';
import { whyNotDeferred } from '../../standards/deferred.js';
import type { SpecPath } from '../types.js';

/** One place where a spec does not match its schema. */
export interface Violation {
  code: Code;
  path: SpecPath;
  part: 'key' | 'value';
  message: string;
  remedy: string;
  /** The key or value that was most likely intended. */
  meant?: string;
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  null: 'empty',
};

/** Keys that people bring from other formats. */
const FOREIGN_KEYS = new Map([
  ['nullable', 'optional'],
  ['example', 'examples'],
  ['properties', 'fields'],
  ['min', 'minimum'],
  ['max', 'maximum'],
]);

const MAX_VALUE_SHOWN = 60;

export function explain(error: DefinedError, path: SpecPath): Violation {
  const subject = nameOf(path);
  const violation = (code: Code, message: string, remedy: string): Violation => {
    return { code, path, part: 'value', message, remedy };
  };
  if (
    path[0] === 'transformations' &&
    typeof error.data === 'string' &&
    error.data.includes('${')
  ) {
    const { code, cause, remedy } = whyNotDeferred(error.data);
    return violation(code, `${subject} ${cause}.`, remedy);
  }
  const invalid = (cause: string, remedy: string): Violation =>
    violation('spec/invalid-value', `${subject} ${cause}.`, remedy);
  switch (error.keyword) {
    case 'additionalProperties':
      return unknownKey(error.params.additionalProperty, path, error);
    case 'required': {
      const key = error.params.missingProperty;
      const missing = violation('spec/missing-key', `${subject} has no "${key}".`, `Add "${key}".`);
      return { ...missing, path: [...path, key] };
    }
    case 'type': {
      const types = [error.schema].flat() as string[];
      const wanted = types.map((type) => TYPE_NAMES[type]).join(' or ');
      const message = `${subject} must be ${wanted}, and is ${show(error.data)}.`;
      return violation('spec/wrong-type', message, typeRemedy(types, error.data, path));
    }
    case 'enum':
      return notAllowed(error.data, error.params.allowedValues, path);
    case 'pattern': {
      const examples = error.parentSchema?.examples as unknown[] | undefined;
      const remedy = examples
        ? `Write a value such as ${examples.map(show).join(', ')}.`
        : `Use text that matches ${error.params.pattern}`;
      return invalid(`cannot be ${show(error.data)}`, remedy);
    }
    case 'uniqueItems': {
      const second = Math.max(error.params.i, error.params.j);
      const cause = `contains ${show((error.data as unknown[])[second])} twice`;
      return { ...invalid(cause, 'Remove one.'), path: [...path, second] };
    }
    case 'minItems':
    case 'minProperties':
      return invalid(
        'has too few entries',
        `Give it at least ${error.params.limit}, or remove it.`,
      );
    default: {
      const rule = (error.message ?? 'must be changed').replace('NOT', 'not');
      return invalid(`cannot be ${show(error.data)}`, `It ${rule}.`);
    }
  }
}

function unknownKey(key: string, path: SpecPath, error: DefinedError): Violation {
  const known = Object.entries(error.parentSchema?.properties as Record<string, unknown>)
    .filter(([, schema]) => !isRecord(schema) || schema.description !== 'Has no effect.')
    .map(([name]) => name);
  const foreign = FOREIGN_KEYS.get(key);
  const meant = foreign && known.includes(foreign) ? foreign : nearest(key, known);
  let remedy = suggest(meant ?? key, known);
  if (key.includes(':')) remedy = 'Put a space after the colon.';
  else if (!meant && (error.data as Record<string, unknown>)[key] === null) {
    remedy = `Inside { }, put text that contains a comma in quotes. ${remedy}`;
  }
  const message = `${nameOf(path)} has an unknown key "${key}".`;
  return { code: 'spec/unknown-key', path: [...path, key], part: 'key', message, remedy, meant };
}

function notAllowed(value: unknown, allowed: unknown[], path: SpecPath): Violation {
  const base = { code: 'spec/invalid-value', path, part: 'value' } as const;
  if (path.length === 1 && path[0] === 'version') {
    const message = `This stdgen reads version "1.0" of the format, not ${show(value)}.`;
    return { ...base, message, remedy: 'Write version: "1.0", or upgrade stdgen.' };
  }
  const choices = [...new Set(allowed.map(String))];
  const meant = typeof value === 'string' ? nearest(value, choices) : undefined;
  const needsQuotes = value === null && choices.includes('null');
  const remedy = needsQuotes ? 'Write "null" in quotes.' : suggest(String(value), choices);
  if (path.length === 3 && path[0] === 'transformations' && path[2] === 'id') {
    const message = `There is no standard ${show(value)}.`;
    return { ...base, code: 'spec/unknown-standard', message, remedy, meant };
  }
  return { ...base, message: `${nameOf(path)} cannot be ${show(value)}.`, remedy, meant };
}

function typeRemedy(types: string[], value: unknown, path: SpecPath): string {
  const key = path.at(-1);
  if (value === null) return 'Give it a value, or remove it.';
  if (path[0] === 'standards' && isRecord(value)) {
    return 'This lists the folders of your own standards. Enable one under "transformations".';
  }
  if (key === 'required' && typeof value === 'boolean') {
    return 'Remove it: a field is required unless it has "optional: true" or a default.';
  }
  if (typeof value === 'string') {
    const isNumber = value.trim() !== '' && Number.isFinite(Number(value));
    const takesNumber = types.includes('integer') || types.includes('number');
    if (takesNumber && isNumber) return 'Remove the quotes.';
    if (types.includes('array')) return `Write [${value}].`;
    if (path[0] === 'transformations' && path.length === 2) return `Write "- id: ${value}".`;
    if (types.includes('object') && /^(string|integer|number|boolean)$/.test(value)) {
      return `Write { type: ${value} }.`;
    }
  } else if (types.includes('string') && typeof value !== 'object') return 'Put it in quotes.';
  if (types[0] === 'object') return 'Write "key: value" lines, with no dash before them.';
  if (types[0] === 'array') return 'Start each entry with a dash, or put them in [ ].';
  return `Write ${TYPE_NAMES[types[0] ?? 'string']}.`;
}

function nameOf(path: SpecPath): string {
  if (path.length === 0) return 'The spec';
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
  return steps.join('').replace(/^\./, '');
}

function show(value: unknown): string {
  if (value === null) return 'empty';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a mapping';
  const json = JSON.stringify(value);
  return json.length > MAX_VALUE_SHOWN ? `${json.slice(0, MAX_VALUE_SHOWN)}…` : json;
}
