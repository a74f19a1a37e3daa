import assert from 'node:assert/strict';
import type { RateLimitConfig } from '../built-in/rate-limit.js';
import type { Call, Lab, LabResponse } from '../lab.js';
import type { ScriptedProbe } from '../probe.js';
import { featuresOf, type OperationView, type ServiceView } from '../view.js';
import { hasError, need, needPath, same, stub, type Resolved } from './assert.js';

type Rule = Resolved<RateLimitConfig>['rules'][number];

const MAX_REQUESTS = 1000;

export function rateLimitProbes(
  { rules }: Resolved<RateLimitConfig>,
  service: ServiceView,
): ScriptedProbe[] {
  const hasCallers = featuresOf(service.standards).identifiesCallers;
  return [
    {
      name: 'says how many requests are left',
      async outside({ send, paths, unknownPath }) {
        need(
          rules.some(({ operations }) => !operations),
          'Each rule is for some operations.',
        );
        const path = needPath([unknownPath, ...paths.filter((each) => each !== '/health')]);
        const { headers } = await send({ path });
        const [left, limit] = [headers['ratelimit-remaining'], headers['ratelimit-limit']];
        assert(Number(left) < Number(limit), `${path} has ${left} of ${limit} requests left`);
        assert(headers.ratelimit && Number(headers['ratelimit-reset']) > 0, 'A header is missing');
      },
    },
    ...rules.map((rule, index) => ({
      name: `rejects a request past the limit of rule ${index + 1}, until its window ends`,
      run: (lab: Lab) => exhaust(lab, rule, rules, Boolean(hasCallers)),
    })),
    {
      name: 'shares its counts between instances',
      async run(lab) {
        need(lab.hasRedis, 'TEST_REDIS_URL is not set.');
        const isLong = (rule: Rule): boolean => rule.window_s >= 30 && rule.limit > 1;
        const call = await lab.call(
          lab.operations.filter((operation) => {
            const covering = rules.filter((rule) => covers(lab, rule, operation));
            return covering.length > 0 && covering.every(isLong);
          }),
        );
        const left = async (): Promise<number> => {
          await lab.restart();
          return Number((await counted(lab, call)).headers['ratelimit-remaining']);
        };
        const first = await left();
        need(first > 0, 'The limit is too low.');
        same(await left(), first - 1, 'On a second instance, RateLimit-Remaining');
      },
    },
  ];
}

function covers(lab: Lab, { operations }: Rule, operation: OperationView): boolean {
  return !operations || lab.selects(operations, operation);
}

function counted(lab: Lab, call: Call, headers = {}): Promise<LabResponse> {
  const request = { ...call, headers: { ...call.headers, ...headers } };
  return lab.send(request, { ...stub, rateLimits: true });
}

async function exhaust(lab: Lab, rule: Rule, rules: Rule[], hasCallers: boolean): Promise<void> {
  const { limit, window_s, by } = rule;
  const isTightest = (operation: OperationView): boolean =>
    covers(lab, rule, operation) &&
    rules.every((other) => other === rule || other.limit > limit || !covers(lab, other, operation));
  need(lab.operations.some(isTightest), 'Another rule is as tight wherever this one applies.');
  const candidates = lab.operations.filter(isTightest);
  const call = await lab.call([
    ...candidates.filter(({ access }) => access !== 'public'),
    ...candidates,
  ]);
  const other = await lab.user();
  // Redis keeps its own time.
  await lab.restart({ REDIS_URL: '', TRUST_PROXY: '', LOG_LEVEL: 'fatal' });
  lab.clock.advance(0);

  for (let sent = 1; sent <= Math.min(limit, MAX_REQUESTS); sent++) {
    const { headers, error } = await counted(lab, call);
    assert(error?.code !== 'rate_limit/exceeded', `Request ${sent} of ${limit} was rejected`);
    const state = ['limit', 'remaining', 'reset'].map((name) =>
      Number(headers[`ratelimit-${name}`]),
    );
    same(state, [limit, limit - sent, window_s], `For request ${sent}, limit, remaining and reset`);
  }
  need(limit <= MAX_REQUESTS, `It counted down, but ${limit} requests are too many to send.`);
  const rejected = await counted(lab, call, { 'x-forwarded-for': '192.0.2.1' });
  hasError(rejected, 'rate_limit/exceeded', `Request ${limit + 1}`);
  same(
    [rejected.headers['retry-after'], rejected.headers['ratelimit-remaining']],
    [`${window_s}`, '0'],
    'Retry-After and what remains',
  );

  const alone = rules.every(
    (each) => each === rule || !covers(lab, each, call.operation) || each.limit > limit + 3,
  );
  if (!alone) return;
  const isApart = by === 'user' && hasCallers && call.by !== undefined;
  const { error } = await counted(lab, { ...call, by: other });
  same(error?.code !== 'rate_limit/exceeded', isApart, 'Whether another caller gets through');
  same(
    (await lab.send({ path: '/health' }, { rateLimits: true })).status === 429 && !rule.operations,
    false,
    'Whether /health is limited',
  );
  lab.clock.advance(window_s * 1000);
  const later = await counted(lab, call);
  assert(later.error?.code !== 'rate_limit/exceeded', 'A request in the next window was rejected');
  if (call.operation.access === 'public') return;
  const { headers } = await counted(lab, { ...call, by: undefined });
  assert(headers['ratelimit-limit'], 'A request without a token is not counted');
}
