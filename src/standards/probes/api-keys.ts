import type { ScriptedProbe } from '../probe.js';
import { need, same, stopsStart } from './assert.js';
import type { Config } from './auth.js';
import { guarded } from './jwt.js';

const [KEY, BARE] = ['sixteen-letters!', 'a-key-without-a-name'];

export function apiKeyProbes({ header = 'X-API-Key', scheme }: Config): ScriptedProbe[] {
  return [
    {
      name: 'accepts each key of API_KEYS with its name and scopes, and no other',
      async run(lab) {
        const { judge } = await guarded(lab);
        await lab.restart({ API_KEYS: `reports:${KEY}:a:read b, ${BARE},` });
        for (const headers of [{ [header]: KEY }, { authorization: `${scheme} ${KEY}` }]) {
          const verdict = await judge(headers);
          need(
            typeof verdict !== 'string' || verdict.includes('_token'),
            'An own standard rejects the key.',
          );
          same(verdict, { id: 'reports', scopes: ['a:read', 'b'], claims: {} }, 'The caller');
        }
        const bare = await judge({ [header]: BARE });
        same(
          typeof bare !== 'string' && [/^key-\w{12}$/.test(bare.id), bare.scopes],
          [true, []],
          'A bare key',
        );
        for (const key of [KEY.slice(1), `${KEY}x`, 'reports']) {
          same(await judge({ [header]: key }), 'auth/invalid_token', `The key ${key}`);
        }
      },
    },
    {
      name: 'does not start with a key that is short, repeated or a reference',
      async run(lab) {
        const lists = [
          `a:${KEY.slice(1)}`,
          `a:${KEY},b:${KEY}`,
          `:${KEY}`,
          'file:///no-such-file-of-keys',
        ];
        for (const API_KEYS of lists) await stopsStart(lab, { API_KEYS });
      },
    },
  ];
}
