import { loadService, type Loaded } from '../pipeline/load.js';
import { diagnostic, StdgenError } from '../diagnostics/diagnostic.js';
import type { Folder } from '../workspace/folder.js';
import { SPECS_DIR } from '../workspace/versions.js';

export function loadAppSpecs(root: Folder): Loaded {
  if (root.has(SPECS_DIR)) return loadService(root.projectDir, SPECS_DIR, 'app');
  const message = `There is no ${SPECS_DIR}/transformations.yaml.`;
  const remedy = 'Run "stdgen init --app", or name the project folder with -C.';
  throw new StdgenError([diagnostic('spec/missing-file', undefined, message, remedy)], 2);
}
