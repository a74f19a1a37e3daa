import type { Files } from '../../files.js';
import { GENERATED_MARK } from '../../workspace/mark.js';
import type { Tools } from './detect.js';

/** Files for `standards/` that turn a tool off there, where no comment in a file can. */
export function nestedConfigs({ legacyEslint, prettier, biome }: Tools): Files {
  const files: Files = new Map();
  const notice = (tool: string): string => `${GENERATED_MARK}, to keep ${tool} out of this folder.`;
  // A comment cannot silence a parser that is set to an older JavaScript.
  if (legacyEslint) files.set('.eslintrc.yaml', `# ${notice('ESLint')}\nignorePatterns: ['*']\n`);
  if (prettier) files.set('.prettierrc.yaml', `# ${notice('Prettier')}\nrangeEnd: 0\n`);
  if (biome && biome.major > 1) {
    files.set(
      'biome.jsonc',
      `// ${notice('Biome')}\n{ "root": false, "files": { "includes": ["!**"] } }\n`,
    );
  }
  return files;
}

/** Prettier leaves a YAML document as it is after this. */
export function withoutFormatting(yaml: string, { prettier }: Tools): string {
  return prettier ? yaml.replace('\n', '\n# prettier-ignore\n---\n') : yaml;
}
