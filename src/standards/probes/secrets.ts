import fs from 'node:fs';
import path from 'node:path';
import type { ScriptedProbe } from '../probe.js';
import { same, stopsStart } from './assert.js';

/** It tries a file only, so that no cloud is ever asked. */
export function secretsProbes(): ScriptedProbe[] {
  return [
    {
      name: 'reads a setting from a file, and stops the start if that is missing or empty',
      async run(lab) {
        // The probe's working folder is a temporary one.
        const file = path.resolve('secret');
        const reference = { LOG_LEVEL: `file://${file}` };
        fs.writeFileSync(file, 'fatal\n');
        await lab.restart(reference);
        same((await lab.env()).platform.variable('LOG_LEVEL'), 'fatal', 'The setting');
        fs.writeFileSync(file, '');
        await stopsStart(lab, reference);
        fs.rmSync(file);
        await stopsStart(lab, reference);
      },
    },
  ];
}
