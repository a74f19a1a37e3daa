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

/** Puts the comments after which formatters leave a YAML document alone below its first line. */
export function withoutFormatting(yaml: string, { prettier, biome }: Tools): string {
  const lines = [
    ...(biome ? ['# biome-ignore-all format: generated'] : []),
    ...(prettier ? ['# prettier-ignore', '---'] : []),
  ];
  return yaml.replace('\n', ['', ...lines, ''].join('\n'));
}
