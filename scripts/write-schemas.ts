// Rewrites schemas/ from the definitions in src/spec/schemas and the standards' descriptors.
import './loopback/guard.cjs';
import fs from 'node:fs';
import { editorSchemas } from '../src/spec/schemas/index.js';

for (const [name, schema] of Object.entries(editorSchemas())) {
  const file = new URL(`../schemas/${name}.schema.json`, import.meta.url);
  fs.writeFileSync(file, `${JSON.stringify(schema, null, 2)}\n`);
}
