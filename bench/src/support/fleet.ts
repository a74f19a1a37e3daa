import { stringify } from 'yaml';
import { handWrittenApp } from './sources.js';
import { DUTIES, resourceProject } from './specs.js';

/** The folder of a service. Each ten have a folder of their own, in which the last is an app. */
export function serviceFolder(index: number): string {
  return `team${Math.floor(index / 10)}/service${index}`;
}

/** Services that extend one contract. No two are alike, so that a cache gets no easy hits. */
export function fleet(count: number): Record<string, string | object> {
  const files = Array.from({ length: count }, (_, index) => {
    const own = index % 10 === 9 ? handWrittenApp(20 + index, 1 + (index % 7)) : generated(index);
    const transformations = stringify({
      extends: '../../../contract',
      transformations: [{ id: 'auth', config: { audience: `service${index}` } }],
    });
    return Object.entries({ ...own, 'specs/transformations.yaml': transformations }).map(
      ([file, content]) => [`${serviceFolder(index)}/${file}`, content] as const,
    );
  });
  return { 'contract/transformations.yaml': DUTIES, ...Object.fromEntries(files.flat()) };
}

/** One to nine resources, so the fifth of each ten is of middle size. */
function generated(index: number): Record<string, string> {
  const api = resourceProject(1 + (index % 10))['specs/api.yaml'] ?? '';
  return {
    'specs/api.yaml': api
      .replaceAll('Kind', `Area${index}Kind`)
      .replaceAll('closed', `closed${index}`),
  };
}
