import semver from 'semver';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Files } from '../files.js';
import type { Service } from '../model/service.js';

/** Version ranges, by package. */
export interface Dependencies {
  dependencies: Record<string, string>;
  devDependencies: Record<string, string>;
}

/** Adds the packages of the standards whose code is among `files`. Throws if ranges conflict. */
export function withStandardPackages(
  base: Dependencies,
  { standards }: Service,
  files: Files,
): Dependencies {
  const dependencies = new Map(Object.entries(base.dependencies));
  const devDependencies = new Map(Object.entries(base.devDependencies));
  for (const { id, code, packages = {}, locate } of standards.map(({ standard }) => standard)) {
    if (!files.has(`src/${code?.().file}`)) continue;
    for (const [name, range] of Object.entries(packages)) {
      const known = dependencies.get(name) ?? devDependencies.get(name) ?? range;
      if (!semver.intersects(known, range)) {
        const message = `${id} needs ${name} ${range}, and the rest of the service ${known}.`;
        const remedy = 'Widen this range: a service has one version of each package.';
        const location = locate?.(['packages', name]);
        throw new StdgenError([diagnostic('standard/clash', location, message, remedy)], 2);
      }
      devDependencies.delete(name);
      const section = name.startsWith('@types/') ? devDependencies : dependencies;
      section.set(name, semver.subset(known, range) ? known : range);
    }
  }
  return { dependencies: sorted(dependencies), devDependencies: sorted(devDependencies) };
}

function sorted(ranges: Map<string, string>): Record<string, string> {
  return Object.fromEntries([...ranges].sort(([one], [other]) => (one < other ? -1 : 1)));
}
