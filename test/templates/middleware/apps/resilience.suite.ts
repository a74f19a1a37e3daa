import { describe, expect, it, vi } from 'vitest';
import { aroundCalls as retry } from '../../../../templates/standards/retry/middleware.js';
import { EXPRESS_VERSIONS, gate, serveApp, skipAhead } from './support.js';

const reset = () => Object.assign(new Error('socket hang up'), { code: 'ECONNRESET' });
const httpError = (status: number) =>
  Object.assign(new Error('rejected'), { response: { status } });

/** An app whose every route calls the system that its path names; a GET is repeatable. */
async function calling(
  standards: object[],
  work: (call: number, signal?: AbortSignal) => unknown,
  rest?: object,
) {
  const state = { calls: 0 };
  const app = await serveApp(standards, {
    rest,
    routes: (app, { json, outbound }) =>
      app.all(
        '/:name',
        json((req) =>
          outbound(
            req,
            req.params.name,
            async (signal?: AbortSignal) => work((state.calls += 1), signal),
            {
              repeatable: req.method === 'GET',
            },
          ),
        ),
      ),
  });
  return { ...app, state };
}

describe.each(EXPRESS_VERSIONS)('timeout on Express %i', (_version, express) => {
  const standards = [
    { id: 'compression', config: { min_bytes: 0 } },
    { id: 'timeout', config: { default_ms: 30 } },
  ];

  it('responds with 504, aborts the signal, and survives a late response or error', async () => {
    const late: unknown[] = [];
    const app = await serveApp(standards, {
      express,
      routes: (app, { contextOf }) =>
        app.get('/:ending', (req, res, next) => {
          const { signal } = contextOf(req);
          signal.addEventListener('abort', () => {
            if (req.params.ending === 'error') next(new Error('too late'));
            else res.status(200).cookie('a', 'b').json({ late: true });
            late.push(signal.reason.message);
          });
        }),
    });
    for (const path of ['/response', '/error']) {
      expect(await app.get(path)).toMatchObject({ status: 504, code: 'service/timeout' });
    }
    expect(late).toEqual(['service/timeout', 'service/timeout']);
  });

  it('lets a response that has begun run on', async () => {
    const app = await serveApp(standards, {
      express,
      routes: (app) =>
        app.get('/', (_req, res) => {
          res.write('first ');
          setTimeout(() => res.end('last'), 90);
        }),
    });
    expect(await app.get()).toMatchObject({ status: 200, text: 'first last' });
  });
});

it("timeout aborts an outbound call's signal", async () => {
  let seen: AbortSignal | undefined;
  const app = await calling([{ id: 'timeout', config: { default_ms: 30 } }], (_call, signal) => {
    seen = signal;
    return gate().opened;
  });
  expect([(await app.get('/slow')).status, seen?.aborted]).toEqual([504, true]);
});

describe('retry', () => {
  const standards = [
    { id: 'retry', config: { base_delay_ms: 1 }, applies_to: { exclude: ['/once'] } },
  ];

  it.each([
    ['a reset', 'GET /a', reset(), 3],
    ["fetch's wrapped error", 'GET /a', new TypeError('fetch failed', { cause: reset() }), 3],
    ['a 503', 'GET /a', httpError(503), 3],
    ['a 404', 'GET /a', httpError(404), 1],
    ['a bug', 'GET /a', new TypeError('x is undefined'), 1],
    ['a reset in a write', 'POST /a', reset(), 1],
    ['a reset outside its scope', 'GET /once', reset(), 1],
  ])('tries as often as is right after %s', async (_name, request, error, calls) => {
    const app = await calling(standards, () => Promise.reject(error));
    const [method, path] = request.split(' ');
    expect([(await app.send(method!, path!)).status, app.state.calls]).toEqual([500, calls]);
  });

  it('returns the first success', async () => {
    const app = await calling(standards, (call) => (call < 2 ? Promise.reject(reset()) : call));
    expect((await app.get('/a')).data).toBe(2);
  });

  it.each([
    ['constant', [100, 100, 100, 100, 100]],
    ['exponential', [100, 200, 400, 800, 1600]],
    ['fibonacci', [100, 100, 200, 300, 500]],
  ] as const)('waits with %s backoff', async (backoff, delays) => {
    vi.useFakeTimers();
    const random = vi.spyOn(Math, 'random').mockReturnValue(0);
    const times: number[] = [];
    const step = { kind: 'outbound', name: 'a', repeatable: true } as const;
    const done = retry({ max_attempts: 6, backoff, base_delay_ms: 100 })(step, () => {
      times.push(Date.now());
      return Promise.reject(reset());
    }).catch(() => {});
    await vi.runAllTimersAsync();
    await done;
    vi.useRealTimers();
    random.mockRestore();
    expect(times.slice(1).map((time, index) => time - times[index]!)).toEqual(delays);
  });
});

describe('circuit_breaker', () => {
  const breaker = { id: 'circuit_breaker', config: { threshold: 2, timeout_ms: 30_000 } };

  it('opens for one system, and lets one call try after its time', async () => {
    const [begun, finish] = [gate(), gate()];
    const app = await calling([breaker], (call) => {
      if (call <= 2) throw reset();
      if (call !== 4) return 'ok';
      begun.open();
      return finish.opened;
    });
    skipAhead(0);
    expect([(await app.get('/a')).status, (await app.get('/a')).status]).toEqual([500, 500]);
    skipAhead(10_000);
    const { status, code, headers } = await app.get('/a');
    expect([status, code, headers.get('retry-after')]).toEqual([503, 'service/unavailable', '20']);
    expect([(await app.get('/b')).status, app.state.calls]).toEqual([200, 3]);

    skipAhead(20_000);
    const trial = app.get('/a');
    await begun.opened;
    expect((await app.get('/a')).status).toBe(503);
    finish.open();
    expect([(await trial).status, (await app.get('/a')).status]).toEqual([200, 200]);
  });

  it('counts a rejection as a success', async () => {
    const app = await calling([breaker], (call) =>
      Promise.reject(call % 2 ? reset() : httpError(404)),
    );
    for (let call = 0; call < 5; call += 1) await app.get('/a');
    expect(app.state.calls).toBe(5);
  });

  it.each([
    [['circuit_breaker', 'retry'], 500, 3],
    [['retry', 'circuit_breaker'], 503, 2],
  ])('follows F_persist %j', async (F_persist, status, calls) => {
    const standards = [breaker, { id: 'retry', config: { base_delay_ms: 1 } }];
    const app = await calling(standards, () => Promise.reject(reset()), {
      composition_order: { F_persist },
    });
    expect([(await app.get('/a')).status, app.state.calls]).toEqual([status, calls]);
  });
});
