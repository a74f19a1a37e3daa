#!/usr/bin/env node
import module from 'node:module';

// Node 22 and later then keep the compiled parser between runs.
module.enableCompileCache?.();
const { main } = await import('../dist/cli/main.js');
process.exitCode = await main(process.argv.slice(2));
