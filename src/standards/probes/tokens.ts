import assert from 'node:assert/strict';
import type { Caller, Fields } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { eventually, need, same, stopsStart, stub } from './assert.js';
import type { Config } from './auth.js';
import { inSeconds, outcomeOf, signer } from './jwt.js';

const [INVALID, EXPIRED] = ['auth/invalid_token', 'auth/expired_token'];

export function tokenProbes(config: Config): ScriptedProbe[] {
  const { algorithms, issuer, audience, scheme, transport } = config;
  const { subject_claim: sub, audience_claim: aud, scope_claims: scopeClaims } = config;
  return [
    {
      name: 'rejects a token that has expired, also one that it has accepted before',
      async run(lab) {
        const { token, outcome } = await signer(lab, config);
        lab.clock.advance(0);
        const brief = token({ exp: inSeconds(30) });
        same(
          [await outcome(brief), await outcome(brief)],
          ['accepted', 'accepted'],
          'A valid token',
        );
        lab.clock.advance(inSeconds(30) * 1000 - Date.now());
        same(await outcome(brief), EXPIRED, 'The same token at its expiry');
        same(await outcome(token({ exp: inSeconds(-3600) })), EXPIRED, 'An old token');
        same(await outcome(token({ exp: undefined })), INVALID, 'A token without exp');
        same(
          await outcome(token({ nbf: inSeconds(60) })),
          INVALID,
          'A token that is not valid yet',
        );
        same(await outcome(token({ nbf: inSeconds(3) })), 'accepted', 'A token from a fast clock');
      },
    },
    {
      name: 'rejects a token with another key or algorithm, and logs why without quoting it',
      async run(lab) {
        const { token, outcome } = await signer(lab, config);
        await lab.restart({ LOG_LEVEL: 'info' });
        const { JWT_SECRET = '', JWT_PUBLIC_KEY = 'another key' } = lab.variables();
        const unlisted = ['HS256', 'HS384', 'HS512'].find((each) => !algorithms.includes(each));
        const [head, , signature] = token().split('.');
        const bad = {
          'An unsigned token': token({}, { alg: 'none' }),
          'A token with no signature': token().replace(/[^.]*$/, ''),
          'A token with changed claims': [head, token({ more: 1 }).split('.')[1], signature].join(
            '.',
          ),
          'A token with another secret': token({}, { alg: 'HS256' }, JWT_PUBLIC_KEY),
          'A token with a critical extension': token({}, { crit: ['probe'], probe: 1 }),
          'Text that is no token': 'not.a-token',
          ...(unlisted && { [`An ${unlisted} token`]: token({}, { alg: unlisted }, JWT_SECRET) }),
        };
        for (const [what, text] of Object.entries(bad)) same(await outcome(text), INVALID, what);
        same(await outcome(token()), 'accepted', 'A valid token');
        const isLogged = await eventually(
          () => /signature is invalid/.test(lab.output()) || undefined,
        );
        assert(isLogged, 'The log does not say that a signature was invalid');
        assert(!lab.output().includes(signature ?? ''), 'The log quotes a token');
      },
    },
    {
      name: 'rejects a token with no subject, or for another issuer or audience',
      async run(lab) {
        const { token, outcome } = await signer(lab, config);
        const wrong = (name: string, ...values: unknown[]): Fields[] =>
          [undefined, ...values].map((value) => ({ [name]: value }));
        const bad = [
          ...wrong(sub, '', 'a\0b', 2 ** 53, 1.5, ['a']),
          ...(issuer ? wrong('iss', `${issuer}x`) : []),
          ...(audience ? wrong(aud, 'another audience', []) : []),
        ];
        for (const claims of bad) {
          const [[name, value] = []] = Object.entries(claims);
          same(
            await outcome(token(claims)),
            INVALID,
            `A token whose ${name} is ${JSON.stringify(value)}`,
          );
        }
        if (!audience) return;
        const several = token({ [aud]: ['another audience', [audience].flat().at(-1)] });
        same(await outcome(several), 'accepted', 'A token for this audience and another');
      },
    },
    {
      name: "takes the caller's id and scopes from the configured claims only",
      async run(lab) {
        const { token, callerOf } = await signer(lab, config);
        const read = async (claims: Fields): Promise<Partial<Caller>> => {
          const verdict = await callerOf(token(claims));
          // An own standard may want to know the caller.
          need(
            typeof verdict !== 'string' || verdict.includes('_token'),
            `A changed token got ${outcomeOf(verdict)}.`,
          );
          return typeof verdict === 'string' ? {} : verdict;
        };
        same((await read({ [sub]: 42 })).id, '42', 'The id for a number');
        const none = Object.fromEntries(scopeClaims.map((name) => [name, undefined]));
        for (const name of new Set([...scopeClaims, 'scope', 'groups'])) {
          const expected = scopeClaims.includes(name) ? ['a', 'b'] : [];
          for (const value of ['a b', ['a', 'b']]) {
            same(
              (await read({ ...none, [name]: value })).scopes,
              expected,
              `The scopes from ${name}`,
            );
          }
        }
      },
    },
    {
      name: 'reads a token only where it is configured to, and ignores a bad one on a public route',
      async run(lab) {
        const { token, judge } = await signer(lab, config);
        const isBearer = transport.includes('bearer');
        const under = async (word: string): Promise<string> =>
          outcomeOf(await judge({ authorization: `${word}${token()}` }));
        const missing = 'auth/missing_token';
        same(
          await under(`${scheme.toLowerCase()}  `),
          isBearer ? 'accepted' : missing,
          'A token after the scheme',
        );
        for (const word of [`${'Z'.repeat(scheme.length)} `, `${scheme}x`]) {
          same(await under(word), missing, `A token after "${word}"`);
        }
        if (!transport.includes('cookie')) {
          same(await judge({ cookie: `access_token=${token()}` }), missing, 'A token in a cookie');
        }
        const headers = { authorization: `${scheme} bad`, cookie: 'access_token=bad' };
        same(
          (await lab.send({ path: '/health', headers }, stub)).status,
          200,
          'The status of /health',
        );
      },
    },
    ...(algorithms.some((each) => each.startsWith('HS')) ? [weakSecret] : []),
  ];
}

const weakSecret: ScriptedProbe = {
  name: 'does not start with a secret that could be guessed',
  async run(lab) {
    await stopsStart(lab, { JWT_SECRET: 'short' });
    await stopsStart(lab, { JWT_SECRET: `file:///${'no-such-file'.repeat(6)}` });
  },
};
