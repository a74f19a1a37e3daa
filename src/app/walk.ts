import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { relativePath } from '../paths.js';

/** The patterns of one ignore file, which apply to paths below `base`. */
interface Rules {
  base: string;
  patterns: Ignore;
}

export const REPORT_FILE = 'standardization-report.yaml';

const NEVER_ENTERED = /^(\.|(node_modules|bower_components|jspm_packages)$)/;

/**
 * The project's files, sorted, without hidden folders, packages, links and what git ignores. A
 * folder with a report of its own is another project, or a generated service.
 */
export function listProject(projectDir: string): string[] {
  const walk = (folder: string, inherited: Rules[]): string[] => {
    const absolute = path.join(projectDir, folder);
    const rules = [...inherited, ...rulesIn(absolute)];
    return fs.readdirSync(absolute, { withFileTypes: true }).flatMap((entry) => {
      const file = path.posix.join(folder, entry.name);
      const isFolder = entry.isDirectory();
      if (isFolder ? NEVER_ENTERED.test(entry.name) : !entry.isFile()) return [];
      if (isIgnored(rules, path.join(projectDir, file), isFolder)) return [];
      if (!isFolder) return [file];
      return fs.existsSync(path.join(projectDir, file, REPORT_FILE)) ? [] : walk(file, rules);
    });
  };
  return walk('', rulesAbove(path.resolve(projectDir))).sort();
}

/** The ignore rules of the enclosing repository, unless they ignore the project itself. */
function rulesAbove(projectDir: string): Rules[] {
  const rules: Rules[] = [];
  for (let folder = projectDir; !fs.existsSync(path.join(folder, '.git'));) {
    if (folder === path.dirname(folder)) return [];
    folder = path.dirname(folder);
    rules.unshift(...rulesIn(folder));
  }
  return isIgnored(rules, projectDir, true) ? [] : rules;
}

function rulesIn(base: string): Rules[] {
  return ['.git/info/exclude', '.gitignore']
    .map((name) => path.join(base, name))
    .filter((file) => fs.existsSync(file) && fs.statSync(file).isFile())
    .map((file) => ({
      base,
      patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(
        fs.readFileSync(file, 'utf8'),
      ),
    }));
}

/** The deepest ignore file with a matching pattern decides. */
function isIgnored(rules: readonly Rules[], absolute: string, isFolder: boolean): boolean {
  for (const { base, patterns } of rules.toReversed()) {
    const relative = relativePath(base, absolute);
    const { ignored, unignored } = patterns.test(isFolder ? `${relative}/` : relative);
    if (ignored || unignored) return ignored;
  }
  return false;
}
