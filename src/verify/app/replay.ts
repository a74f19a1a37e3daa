import { exchange, NoResponse } from '../remote/http.js';
import { cookiesIn, type Reply } from '../remote/reply.js';
import { StartFailure } from './process.js';
import type { Side, Stage } from './stage.js';
import type { Step } from './steps.js';

/** Why there is no response. */
export interface Silence {
  cause: string;
  /** The end of the app's output, if it crashed. */
  output?: string;
}

export type Responses = Map<Step, Reply | Silence>;

const MAX_CRASHES = 10;

/**
 * Sends the steps in order. `plan` gives them once the app runs, and `after` gets the app when they
 * are done. A crash loses the app's state, so it starts over without the step that caused it.
 */
export async function replay(
  stage: Stage,
  side: Side,
  plan: (address: URL) => Step[] | Promise<Step[]>,
  after?: (address: URL, responses: Responses) => Promise<void>,
): Promise<Responses> {
  const crashes = new Map<Step, Silence>();
  let steps: Step[] | undefined;
  while (crashes.size < MAX_CRASHES) {
    const result = await stage.run(side, async (address, app) => {
      steps ??= await plan(address);
      const responses: Responses = new Map();
      const cookies: Reply['cookies'] = {};
      for (const step of steps) {
        const response = crashes.get(step) ?? (await send(address, step, cookies));
        if (!crashes.has(step) && 'cause' in response && (await app.hasCrashed())) {
          crashes.set(step, { cause: 'the app crashed', output: app.output });
          return undefined;
        }
        responses.set(step, response);
      }
      await after?.(address, responses);
      return responses;
    });
    if (result) return result;
  }
  const [[step, { output = '' }]] = [...crashes] as [[Step, Silence]];
  const message = `The app crashed ${MAX_CRASHES} times, first at ${step.name}.`;
  throw new StartFailure(message, 'See its output. It may need a database or a setting.', output);
}

/** Recorded requests share their `cookies` as a browser would, so a recorded login works. */
async function send(address: URL, step: Step, cookies: Reply['cookies']): Promise<Reply | Silence> {
  const { request, kind } = step;
  const all = {
    ...cookiesIn(request.headers.cookie?.split(';') ?? []),
    ...(kind === 'recorded' && cookies),
  };
  const cookie = Object.entries(all)
    .map((pair) => pair.join('='))
    .join('; ');
  try {
    const headers = { ...request.headers, ...(cookie && { cookie }) };
    const reply = await exchange(address, { ...request, headers });
    Object.assign(cookies, reply.cookies);
    return reply;
  } catch (error) {
    if (error instanceof NoResponse) return { cause: error.message };
    throw error;
  }
}
