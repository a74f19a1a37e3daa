import fs from 'node:fs';
import { parse } from 'yaml';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { SourceText } from '../../diagnostics/source-text.js';
import { describeStandard, destinationOf } from '../own/describe.js';
import { readCode, type Code } from '../own/read-code.js';
import { MIDDLEWARE_FILE, STANDARD_FILE, type StandardFile } from '../own/standard-file.js';
import type { Standard } from '../standard.js';

const FOLDERS = new URL('../../../templates/standards/', import.meta.url);

/** A built-in standard that is written as an organisation's is. A test validates its YAML. */
export function fromFolder(id: string): Standard {
  const file = parse(openIn(id, STANDARD_FILE).text) as StandardFile;
  let code: Code | undefined;
  return describeStandard(file, () => (code ??= codeOf(file)));
}

function codeOf({ id, packages = {} }: StandardFile): Code {
  const problems: Diagnostic[] = [];
  const code = readCode(
    {
      entry: MIDDLEWARE_FILE,
      destination: destinationOf(id),
      packages: Object.keys(packages),
      open: (name) => openIn(id, name),
    },
    problems,
  );
  if (!code) throw new Error(`The standard ${id} is broken: ${problems[0]?.message}`);
  return code;
}

function openIn(id: string, name: string): SourceText {
  const text = fs.readFileSync(new URL(`${id}/${name}`, FOLDERS), 'utf8');
  return new SourceText(name, text.replaceAll('\r\n', '\n'));
}
