import fs from 'node:fs';
import path from 'node:path';
import { badUsage } from '../diagnostics/stop.js';
import { specAt } from '../spec/extends.js';
import { diskSource } from '../spec/source.js';

/** The absolute path of what `--contract` names: a file, a folder, or a package of `cwd`. */
export function candidateAt(cwd: string, name: string): string {
  const projectDir = path.resolve(cwd);
  const source = diskSource(projectDir, '.');
  const isPath = name.startsWith('.') || path.isAbsolute(name) || !fs.existsSync(projectDir);
  const packages = isPath ? [] : ['node_modules', ...source.packageFolders('.')];
  const roots = [name, ...packages.map((folder) => `${folder}/${name}`)];
  const root = name && roots.find((each) => specAt(source, each, 'transformations'));
  if (root) return fs.realpathSync(path.resolve(projectDir, root));
  const remedy = 'Give --contract a file, or a folder or package that has a transformations.yaml.';
  throw badUsage(`There is no spec at ${JSON.stringify(name)}.`, remedy);
}
