import fs from 'node:fs';

const packageFile = new URL('../package.json', import.meta.url);

export const TOOL_VERSION = (
  JSON.parse(fs.readFileSync(packageFile, 'utf8')) as { version: string }
).version;
