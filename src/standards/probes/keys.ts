// Tokens that another issuer signs with a private key.
import type { Lab, MockRequest } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import type { ServiceView } from '../view.js';
import { eventually, same, stopsStart } from './assert.js';
import type { Config } from './auth.js';
import { newKeyPair, signer, type Key, type Signer } from './jwt.js';

interface WithIssuer extends Pick<Signer, 'token' | 'outcome'> {
  issuer: { status: number; keys: unknown };
  seen: MockRequest[];
  /** The outcome for a token that the key of this name has signed. */
  signed(name: string, header?: object): Promise<string>;
}

const INVALID = 'auth/invalid_token';
const MINUTE = 60_000;
const made = new Map<string, Key>();

/** An RSA key is slow to make, so each name has one for the life of the process. */
function keyFor(alg: string, name: string): Key {
  const key = made.get(alg + name) ?? newKeyPair(alg);
  made.set(alg + name, key);
  return { ...key, jwk: { ...key.jwk, kid: name } };
}

export function keyProbes(config: Config, { accounts }: ServiceView): ScriptedProbe[] {
  const alg = config.algorithms.find((each) => !each.startsWith('HS')) ?? '';
  const otherAlg = alg === 'ES256' ? 'RS256' : 'ES256';

  /** A service that trusts a mock issuer, whose keys and status the probe can change. */
  const withIssuer = async (lab: Lab, keys: unknown[]): Promise<WithIssuer> => {
    const { token, outcome } = await signer(lab, config);
    const issuer = { status: 200, keys: keys as unknown };
    const { url, seen } = await lab.mock(() => [issuer.status, { keys: issuer.keys }]);
    await lab.restart({ JWKS_URL: url, JWT_PUBLIC_KEY: '' });
    lab.clock.advance(0);
    const signed = (name: string, header = {}): Promise<string> =>
      outcome(token({}, { alg, kid: name, ...header }, keyFor(alg, name).pem));
    return { issuer, seen, signed, token, outcome };
  };

  return [
    {
      name: 'accepts each key of JWT_PUBLIC_KEY and no other',
      async run(lab) {
        const { token, outcome } = await signer(lab, config);
        const [a, b, c] = ['a', 'b', 'c'].map((name) => keyFor(alg, name)) as [Key, Key, Key];
        await lab.restart({ JWT_PUBLIC_KEY: a.publicPem + b.publicPem });
        const outcomes = [];
        for (const { pem } of [a, b, c])
          outcomes.push(await outcome(token({}, { alg, kid: 'any' }, pem)));
        same(
          outcomes,
          ['accepted', 'accepted', INVALID],
          'The outcome for two listed keys and a third',
        );
        await stopsStart(lab, { JWT_PUBLIC_KEY: 'no key' });
        await stopsStart(lab, { JWKS_URL: 'file:///keys' });
        if (!config.algorithms.includes(otherAlg)) {
          await stopsStart(lab, { JWT_PUBLIC_KEY: keyFor(otherAlg, 'a').publicPem });
        }
        if (!accounts && config.algorithms.every((each) => !each.startsWith('HS'))) {
          await stopsStart(lab, { JWT_PUBLIC_KEY: '' });
        }
      },
    },
    {
      name: 'accepts only the signing keys that JWKS_URL publishes',
      async run(lab) {
        const [a, b, c] = ['a', 'b', 'c'].map((name) => keyFor(alg, name).jwk);
        const unfit = [
          { ...b, use: 'enc' },
          { ...b, key_ops: ['encrypt'] },
          { ...b, alg: 'PS512' },
        ];
        const fit = [
          { ...a, use: 'sig', key_ops: ['verify'], alg },
          { ...c, kid: undefined },
        ];
        const foreign = keyFor(otherAlg, 'a');
        const { signed, seen, token, outcome } = await withIssuer(lab, [
          { kty: '?' },
          ...unfit,
          ...fit,
          foreign.jwk,
        ]);
        same(await signed('a'), 'accepted', 'A published key');
        same(await signed('a', { kid: undefined }), 'accepted', 'A token that names no key');
        same(await signed('c'), 'accepted', 'A key without an id');
        same(await signed('a', { kid: 'b' }), INVALID, "A key under another's id");
        same(await signed('b'), INVALID, 'A key that is not for signing');
        const expected = config.algorithms.includes(otherAlg) ? 'accepted' : INVALID;
        same(
          await outcome(token({}, { alg: otherAlg }, foreign.pem)),
          expected,
          `An ${otherAlg} key`,
        );
        same(seen.length, 1, 'The number of fetches');
      },
    },
    {
      name: "follows the issuer's keys as they rotate, and outlasts an outage by a day",
      async run(lab) {
        const [a, b] = ['a', 'b'].map((name) => keyFor(alg, name).jwk);
        const { issuer, seen, signed } = await withIssuer(lab, [a]);
        same(await signed('a'), 'accepted', 'The first key');
        issuer.keys = [b];
        same(await signed('b'), 'accepted', 'A new key');
        same(await signed('a'), INVALID, 'A withdrawn key');
        same(seen.length, 2, 'The fetches, of which an unknown key may cause one in ten seconds,');

        issuer.keys = [a];
        lab.clock.advance(11 * MINUTE);
        await signed('b');
        await eventually(() => seen[2]);
        same(
          [await signed('a'), await signed('b')],
          ['accepted', INVALID],
          'After ten minutes, the outcome',
        );

        Object.assign(issuer, { status: 500, keys: [b] });
        lab.clock.advance(60 * MINUTE);
        same(
          [await signed('a'), await signed('b')],
          ['accepted', INVALID],
          'During an outage, the outcome',
        );
        lab.clock.advance(24 * 60 * MINUTE);
        same(await signed('a'), 'service/unavailable', 'After a day, the outcome');
      },
    },
  ];
}
