// An `import` would have Node search ts-morph's megabyte of CommonJS for its exports, on every run.
// eslint-disable-next-line @typescript-eslint/no-require-imports
import morph = require('ts-morph');

export import Project = morph.Project;
export import SourceFile = morph.SourceFile;
export import ts = morph.ts;
