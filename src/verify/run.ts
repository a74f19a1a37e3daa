import { unknownPath } from '../generate/tests/index.js';
import { isJson, type Operation } from '../model/operation.js';
import { AUTH_ID } from '../model/standards/auth.js';
import { hasFeature } from '../model/standards/lookup.js';
import { Selection } from '../model/standards/selection.js';
import type { Pair } from './pair.js';
import type { Input } from './protocol.js';
import type { Step } from './steps.js';
import type { ModelState } from './model-state.js';

const SOMEBODY = { id: 'somebody', scopes: [] };

/** Takes one step of a sequence. It throws a `Violation` if a law does not hold. */
export async function play(
  { kind, pick, seed, ...step }: Step,
  pair: Pair,
  world: ModelState,
): Promise<void> {
  const { service, standardized } = pair.setting;
  const operation = service.operations[step.operation] as Operation;
  const { id, access, body } = operation;
  if (kind === 'invalid' && !hasFeature(service, 'checkedInput', operation)) return;
  if (kind === 'malformed' && !body?.content.some(isJson)) return;
  if (kind === 'forged' && access === 'public') return;

  const caller = step.caller === 0 ? undefined : step.caller - 1;
  const planned = await world.plan(operation, { caller, pick, seed });
  if (kind === 'valid' || (kind === 'anonymous' && access === 'public')) {
    return planned && world.perform(planned, { anonymous: kind === 'anonymous' });
  }
  if (kind === 'anonymous' || kind === 'forged') {
    const request = await standardized.ask(
      'request',
      id,
      planned?.input ?? placeholders(operation),
    );
    if (!request) return;
    if (kind === 'anonymous')
      return pair.refuse({ request }, operation, ['auth/missing_token'], 'with no token');
    const sending = { request, caller: SOMEBODY, forged: true };
    return pair.refuse(sending, operation, ['auth/invalid_token'], 'with a forged token');
  }

  if (!planned) return;
  const input =
    kind === 'invalid' ? await standardized.ask('spoiled', id, planned.input) : planned.input;
  const request = input && (await standardized.ask('request', id, input));
  const identity = access === 'public' ? undefined : await world.callers.identity(planned.caller);
  if (!request || (access !== 'public' && !identity)) return;
  if (kind === 'invalid') {
    const codes = ['validation/failed', 'request/too_large'];
    return pair.refuse({ request, caller: identity }, operation, codes, 'with invalid input');
  }
  if (request.body === undefined) return;
  const sending = { request: { ...request, body: '{' }, caller: identity };
  return pair.refuse(sending, operation, ['request/malformed'], 'with malformed JSON');
}

/** What the spec does not list: an unknown route, and the hand-written ones that auth covers. */
export async function playOtherRoutes(pair: Pair): Promise<void> {
  const { service, routes } = pair.setting;
  const paths = service.standards.find(({ standard }) => standard.id === AUTH_ID)?.scope.paths;
  const covered = new Selection(paths?.include ?? [], paths?.exclude ?? [], '');
  for (const request of [{ method: 'GET', path: unknownPath(service) }, ...routes]) {
    if (!covered.covers({ id: '', path: request.path })) continue;
    await pair.refuse({ request }, undefined, ['auth/missing_token'], 'with no token');
  }
}

function placeholders({ parameters }: Operation): Input {
  const inPath = parameters.filter((parameter) => parameter.in === 'path');
  return { params: Object.fromEntries(inPath.map(({ name }) => [name, '1'])) };
}
