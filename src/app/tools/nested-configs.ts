import type { Files } from '../../files.js';
import { GENERATED_MARK } from '../../workspace/mark.js';
import type { Tools } from './detect.js';

const notice = (tool: string): string => `${GENERATED_MARK}, to keep ${tool} out of this folder.`;

/**
 * Files for `standards/` that turn a tool off there, where no comment in a file can. One that
 * `exists` stays, since a copy of the project may lack the repository around it, with its tools.
 */
export function nestedConfigs(tools: Tools, exists: (file: string) => boolean): Files {
  const configs: [file: string, text: string, isNeeded: unknown][] = [
    // A comment cannot silence a parser that is set to an older JavaScript.
    ['.eslintrc.yaml', `# ${notice('ESLint')}\nignorePatterns: ['*']\n`, tools.legacyEslint],
    ['.prettierrc.yaml', `# ${notice('Prettier')}\nrangeEnd: 0\n`, tools.prettier],
    [
      'biome.jsonc',
      `// ${notice('Biome')}\n{ "root": false, "files": { "includes": ["!**"] } }\n`,
      tools.biome && tools.biome.major > 1,
    ],
  ];
  return new Map(
    configs.flatMap(([file, text, isNeeded]) => (isNeeded || exists(file) ? [[file, text]] : [])),
  );
}

/** Puts the comments after which formatters leave a YAML document alone below its first line. */
export function withoutFormatting(yaml: string, { prettier, biome }: Tools): string {
  const lines = [
    ...(biome ? ['# biome-ignore-all format: generated'] : []),
    ...(prettier ? ['# prettier-ignore', '---'] : []),
  ];
  return yaml.replace('\n', ['', ...lines, ''].join('\n'));
}
