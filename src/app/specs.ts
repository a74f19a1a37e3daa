import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import { loadService, type Loaded, type LoadOptions } from '../pipeline/load.js';
import { PROJECT_FILE } from '../spec/project-file.js';
import { SPECS_DIR, type Project } from '../workspace/project.js';

export function loadAppSpecs(root: Project, options?: LoadOptions): Loaded {
  if (!root.has(SPECS_DIR)) {
    const message = `There is no ${SPECS_DIR}/transformations.yaml.`;
    const remedy = 'Run "stdgen init --app", or name the project folder with -C.';
    throw new StdgenError([diagnostic('spec/missing-file', undefined, message, remedy)], 2);
  }
  const loaded = loadService(root.projectDir, SPECS_DIR, 'app', options);
  if (root.out !== undefined) {
    const message = 'out has no effect on a hand-written app.';
    loaded.diagnostics.push(
      diagnostic('app/unused-out', root.start(PROJECT_FILE), message, 'Remove it.'),
    );
  }
  return loaded;
}
