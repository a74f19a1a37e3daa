import { stringify } from 'yaml';
import { buildModel } from '../../../src/model/index.js';
import { parseSpecs } from '../../../src/spec/index.js';

const STANDARDS = 'transformations: [{ id: auth }, { id: validation }]';

export const OK = { 200: { description: 'Fine' } };

/** The model of a document, which is text or else what it has beyond its version. */
export function modelOf(document: string | object, others: Record<string, string> = {}) {
  const text =
    typeof document === 'string' ? document : stringify({ openapi: '3.0.3', ...document });
  const files = { 'transformations.yaml': STANDARDS, 'openapi.yaml': text, ...others };
  const { specs, diagnostics } = parseSpecs(new Map(Object.entries(files)));
  const model = specs && buildModel(specs);
  const all = [...diagnostics, ...(model?.diagnostics ?? [])];
  return {
    specs: specs!,
    service: model?.service as NonNullable<typeof model>['service'],
    diagnostics: all,
    /** Each as its code and its place. */
    found: all.map(
      ({ code, location: at }) =>
        `${code} ${at?.file.slice('specs/'.length)}:${at?.line}:${at?.column}`,
    ),
  };
}
