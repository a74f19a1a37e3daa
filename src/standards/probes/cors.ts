import assert from 'node:assert/strict';
import type { Call, Lab, LabResponse } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { idHeaderOf, needPath, same, stopsStart, stub, wasStubbed } from './assert.js';

const LISTED = 'https://listed.example';
const OTHER = 'https://other.example';
const ORIGIN = 'access-control-allow-origin';
const CREDENTIALS = 'access-control-allow-credentials';

function from(lab: Lab, call: Call, origin: string): Promise<LabResponse> {
  return lab.send({ ...call, headers: { ...call.headers, origin } }, stub);
}

function preflight(lab: Lab, { path, method = 'GET' }: Call, origin: string): Promise<LabResponse> {
  const headers = { origin, 'access-control-request-method': method };
  return lab.send({ method: 'OPTIONS', path, headers }, stub);
}

export function corsProbes(): ScriptedProbe[] {
  return [
    {
      name: 'lets no unlisted origin call with credentials',
      async outside({ send, paths, unknownPath }) {
        const path = needPath([...paths, unknownPath]);
        const { headers } = await send({ path, headers: { origin: OTHER } });
        assert(headers[ORIGIN] !== OTHER, `${path} allows the origin ${OTHER}`);
      },
    },
    {
      name: 'lets the listed origins call, also after a preflight without a token',
      async run(lab) {
        const call = await lab.call();
        await lab.restart({ ALLOWED_ORIGINS: `http://localhost:1, ${LISTED.toUpperCase()}/` });
        for (const send of [from, preflight]) {
          const [listed, other] = [await send(lab, call, LISTED), await send(lab, call, OTHER)];
          same(
            [listed.headers[ORIGIN], listed.headers[CREDENTIALS]],
            [LISTED, 'true'],
            'A listed origin',
          );
          same(other.headers[ORIGIN], undefined, 'An unlisted origin');
          assert(/origin/i.test(other.headers.vary ?? ''), 'Vary lacks Origin');
          if (send === preflight) same([listed.status, other.status], [204, 204], 'A preflight');
          else assert(wasStubbed(listed) && wasStubbed(other), 'The operation was not reached');
        }
        const exposed = (await from(lab, call, LISTED)).headers['access-control-expose-headers'];
        assert(
          exposed?.toLowerCase().includes(idHeaderOf(lab.service)),
          'Pages cannot read the id',
        );
        const plain = await lab.send(
          { method: 'OPTIONS', path: call.path, headers: { origin: LISTED } },
          stub,
        );
        assert(plain.status !== 204, 'An OPTIONS request that is no preflight was taken for one');
      },
    },
    {
      name: 'allows * without credentials, and stops the start for what is no origin',
      async run(lab) {
        const call = await lab.call();
        await lab.restart({ ALLOWED_ORIGINS: '*' });
        const { headers } = await from(lab, call, OTHER);
        same([headers[ORIGIN], headers[CREDENTIALS]], ['*', undefined], 'Any origin');
        for (const list of [`*,${LISTED}`, `${LISTED}/path`]) {
          await stopsStart(lab, { ALLOWED_ORIGINS: list });
        }
      },
    },
  ];
}
