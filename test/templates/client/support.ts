import path from 'node:path';
import ts from 'typescript';
import type { Project } from '../../support/project.js';
import { transpile } from '../../support/service.js';

export const CLIENT = 'artifacts/v1/gen/client';

/** The project's generated client, loaded as its users load it. */
export async function clientOf(project: Project): Promise<any> {
  await transpile(project.path(CLIENT));
  return import(project.path(`${CLIENT}/dist/index.js`));
}

/** What `npm run build` says of the client with `usage` as one more of its files. */
export function clientTypeErrors(project: Project, usage: string): string[] {
  project.write(`${CLIENT}/src/usage.ts`, usage);
  const dir = project.path(CLIENT);
  const { config } = ts.readConfigFile(path.join(dir, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, dir);
  const program = ts.createProgram(fileNames, { ...options, noEmit: true });
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const line = file?.text.split('\n')[file.getLineAndCharacterOfPosition(start!).line];
    return `${line?.trim()}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}

/** `exactly<A>()(value)` compiles only if the value's type is `A`, which `any` is not. */
export const EXACTLY = `
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? [] : [never];
declare function exactly<A>(): <B>(value: B, ...proof: Same<A, B>) => void;
`;
