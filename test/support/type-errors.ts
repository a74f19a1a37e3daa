import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { REPO } from './project.js';

/**
 * What strict `tsc` says of several services, in one program so that libraries are read once. Files
 * that are copied from `templates/` are left out: they are the same everywhere, and checked there.
 */
export function typeErrors(serviceDirs: string[]): string[] {
  const configs = serviceDirs.map((dir) => {
    const { config } = ts.readConfigFile(path.join(dir, 'tsconfig.json'), ts.sys.readFile);
    return ts.parseJsonConfigFileContent(config, ts.sys, dir);
  });
  const { rootDir, outDir, incremental, tsBuildInfoFile, ...options } = configs[0]!.options;
  const program = ts.createProgram(
    configs.flatMap(({ fileNames }) => fileNames),
    { ...options, noEmit: true },
  );
  return program
    .getSourceFiles()
    .filter(({ fileName }) => {
      const dir = serviceDirs.find((each) => fileName.startsWith(each + path.sep));
      return (
        dir && !fs.existsSync(path.join(REPO, 'templates/service', path.relative(dir, fileName)))
      );
    })
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ])
    .map(({ file, start, messageText }) => {
      const { line } = file!.getLineAndCharacterOfPosition(start!);
      return `${file!.fileName}:${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
}
