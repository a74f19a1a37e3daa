import { expect } from 'vitest';
import {
  injectStandards,
  inspectStandards,
  serviceTarget,
  stripStandards,
} from '../../src/inject/index.js';

export const ROUTES = 'src/custom/routes.ts';
export const MAIN = 'src/main.ts';
export const target = serviceTarget();

export const inject = (text: string, file = ROUTES) =>
  injectStandards(new Map([[file, text]]), target);

export const strip = (text: string, file = ROUTES) => stripStandards(new Map([[file, text]]));

/** Each finding as `code:line`. */
export const findings = (text: string, file = ROUTES) =>
  inspectStandards(new Map([[file, text]]), target).map(
    ({ code, location }) => `${code}:${location!.line}`,
  );

/** Applies the standards, and checks the first two laws on the result. */
export function applied(text: string, file = ROUTES): string {
  const { files, diagnostics, lawsHeld } = inject(text, file);
  const result = files.get(file)!;
  expect(diagnostics).toEqual([]);
  expect(findings(result, file)).toEqual([]);
  expect(inject(result, file).files.get(file)).toBe(result);
  expect(strip(result, file).files.get(file)).toBe(strip(text, file).files.get(file));
  expect(lawsHeld).toBe(true);
  return result;
}

/** Markers as `[NAME` and `NAME]`, which keeps expected text readable. */
export function short(text: string): string {
  return text
    .replace(/<<< STANDARDIZATION:(\w+):BEGIN >>>/g, '[$1')
    .replace(/<<< STANDARDIZATION:(\w+):END >>>/g, '$1]');
}

export function long(text: string): string {
  return text
    .replace(/\[([A-Z_]{7,})/g, '<<< STANDARDIZATION:$1:BEGIN >>>')
    .replace(/([A-Z_]{7,})\]/g, '<<< STANDARDIZATION:$1:END >>>');
}
