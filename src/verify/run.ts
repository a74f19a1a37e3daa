import { unknownPath } from '../generate/tests/index.js';
import { isJson, type Operation } from '../model/operation.js';
import { AUTH_ID } from '../model/standards/auth.js';
import { hasFeature } from '../model/standards/lookup.js';
import { Selection } from '../model/standards/selection.js';
import type { ModelState } from './model-state.js';
import type { Input } from './protocol.js';
import type { ServicePair } from './service-pair.js';
import type { Step } from './steps.js';

const ANY_CALLER = { id: 'somebody', scopes: [] };

/** Runs one step of a sequence. Throws a `Violation` if a response is wrong. */
export async function runStep(step: Step, pair: ServicePair, model: ModelState): Promise<void> {
  const { kind, pick, seed } = step;
  const { service, standardized } = pair.fixture;
  const operation = service.operations[step.operation] as Operation;
  const { id, access, body } = operation;
  if (kind === 'invalid' && !hasFeature(service, 'checkedInput', operation)) return;
  if (kind === 'malformed' && !body?.content.some(isJson)) return;
  if (kind === 'forged' && access === 'public') return;
  if (kind === 'probe' && pair.fixture.skip.includes(id)) return;

  if (kind === 'valid' && step.caller === 0 && seed === 0 && pair.fixture.arranged.includes(id)) {
    const arranged = await pair.arrange('arrangedCall', id);
    return void (arranged && (await pair.compare(operation, arranged.input, arranged.by)));
  }

  const index = step.caller === 0 ? undefined : step.caller - 1;
  const planned = await model.plan(operation, {
    caller: index,
    pick: kind === 'probe' ? 0 : pick,
    seed,
  });
  if (kind === 'valid' || (kind === 'anonymous' && access === 'public')) {
    return planned && model.perform(planned, { anonymous: kind === 'anonymous' });
  }

  if (kind === 'anonymous' || kind === 'forged') {
    const input = planned?.input ?? placeholders(operation);
    const request = await standardized.call('request', id, input);
    if (!request) return;
    if (kind === 'anonymous') {
      await pair.expectRejection({ request }, operation, ['auth/missing_token'], 'with no token');
      return planned && pair.expectPlainRejection(operation, input);
    }
    const forged = { request, caller: ANY_CALLER, forged: true };
    return pair.expectRejection(forged, operation, ['auth/invalid_token'], 'with a forged token');
  }

  if (!planned) return;
  const input =
    kind === 'invalid' ? await standardized.call('invalidInput', id, planned.input) : planned.input;
  const request = input && (await standardized.call('request', id, input));
  const caller = access === 'public' ? undefined : await model.callers.identity(planned.caller);
  if (!request || (access !== 'public' && !caller)) return;
  if (kind === 'probe') return pair.probe({ request, caller }, operation, pick);
  if (kind === 'invalid') {
    const codes = ['validation/failed', 'request/too_large'];
    return pair.expectRejection({ request, caller }, operation, codes, 'with invalid input');
  }
  if (request.body === undefined) return;
  const malformed = { request: { ...request, body: '{' }, caller };
  return pair.expectRejection(malformed, operation, ['request/malformed'], 'with malformed JSON');
}

/** Checks that an unknown route and the hand-written ones need a token wherever auth applies. */
export async function checkUnlistedRoutes(pair: ServicePair): Promise<void> {
  const { service, routes } = pair.fixture;
  const paths = service.standards.find(({ standard }) => standard.id === AUTH_ID)?.scope.paths;
  const covered = new Selection(paths?.include ?? [], paths?.exclude ?? [], '');
  for (const request of [{ method: 'GET', path: unknownPath(service) }, ...routes]) {
    if (!covered.covers({ id: '', path: request.path })) continue;
    await pair.expectRejection({ request }, undefined, ['auth/missing_token'], 'with no token');
  }
}

function placeholders({ parameters }: Operation): Input {
  const inPath = parameters.filter((parameter) => parameter.in === 'path');
  return { params: Object.fromEntries(inPath.map(({ name }) => [name, '1'])) };
}
