import { isDeepStrictEqual } from 'node:util';
import type { Service } from '../../model/service.js';
import type { AppliedStandard } from '../../standards/standard.js';
import { forConfig, publicPathsOf, type OperationView } from '../../standards/view.js';
import type { Reply } from '../remote/reply.js';
import { compareBodies, type Compared, type Replies } from './bodies.js';
import { compareHeaders } from './headers.js';
import type { Silence } from './replay.js';
import { covers, type Step } from './steps.js';
import { differs } from './values.js';

export interface Verdict extends Compared {
  /** Why the app's own responses were not compared. */
  skipped?: string;
  /** The end of the output of an app that crashed. */
  output?: string;
}

export interface Context {
  service: Service;
  /** What the standards tell the app about a request. */
  given: unknown[];
  /** The app's own code imports from `standards/`, so it may not work without them. */
  usesStandards: boolean;
}

type Responded = Record<keyof Replies, Reply | Silence>;

/** Separates what the standards are meant to change from what they must not. */
export function judge(step: Step, { plain, again, actual }: Responded, context: Context): Verdict {
  if ('cause' in plain) return withoutPlain(plain, actual);
  if ('cause' in again) return withoutPlain(again, actual);
  if ('cause' in actual) {
    const violation = `There is no response with the standards: ${actual.cause}.`;
    return { changes: [], violation, output: actual.output };
  }
  const verdict = compare(step, { plain, again, actual }, context);
  const isSame = !verdict.violation && plain.status === actual.status;
  const intercepted = isSame ? undefined : interception(step, actual, context.service);
  if (!intercepted) return verdict;
  const change = `${step.isAnonymous ? 'Without credentials, ' : ''}${intercepted}`;
  return { changes: [change], skipped: intercepted };
}

function withoutPlain({ cause }: Silence, actual: Reply | Silence): Verdict {
  const changes = 'cause' in actual ? [] : [`A ${actual.status} takes the place of no response`];
  return { changes, skipped: `there is no response without the standards: ${cause}` };
}

function compare(step: Step, replies: Replies, context: Context): Verdict {
  const { plain, again, actual } = replies;
  if (plain.status !== again.status) {
    return { changes: [], skipped: 'the status differs between two runs without the standards' };
  }
  if (plain.status !== actual.status) {
    if (plain.status >= 400 && actual.status >= 400) {
      return { changes: [`The status ${plain.status} becomes ${actual.status}`] };
    }
    return plain.status >= 400 && context.usesStandards
      ? { changes: [], skipped: 'it fails without the standards, which the app imports from' }
      : { changes: [], violation: differs('The status', actual.status, plain.status) };
  }
  const given = context.usesStandards ? [step.requestId, ...context.given] : [];
  const isGiven = (value: unknown): boolean => given.some((each) => isDeepStrictEqual(each, value));
  const owned = context.service.standards
    .flatMap(({ standard, config }) => forConfig(standard.headers?.response, config) ?? [])
    .map((name) => name.toLowerCase());
  const [body, headers] = [
    compareBodies(replies, isGiven),
    compareHeaders(replies, owned, isGiven),
  ];
  return {
    changes: [...body.changes, ...headers.changes],
    violation: body.violation ?? headers.violation,
  };
}

/** How a standard responded in the app's place, if one did. */
function interception(step: Step, reply: Reply, { standards }: Service): string | undefined {
  const { status, headers, error } = reply;
  const rejecting = standards.find((applied) => rejectionsOf(applied, step).includes(error?.code));
  if (rejecting) return `${rejecting.standard.id} responds with ${status} ${String(error?.code)}`;
  const serving = standards.find((applied) => publicPathsOf([applied]).includes(step.path));
  if (serving && status < 400) return `${serving.standard.id} serves the path`;
  if (headers['idempotent-replayed'] || headers['x-cache'] === 'HIT') {
    return 'an earlier response is sent again';
  }
  const isPreflight = 'access-control-request-method' in step.request.headers;
  return isPreflight && status === 204 ? 'a standard responds to the preflight' : undefined;
}

/** The codes with which a standard may reject the request. */
function rejectionsOf(applied: AppliedStandard, { path, request }: Step): unknown[] {
  const { standard, config } = applied;
  // The errors of those that always apply are the app's own, in another format.
  if (standard.always || !covers(applied, path)) return [];
  const route: OperationView = {
    id: '',
    method: request.method,
    path,
    access: 'authenticated',
    implementation: { kind: 'custom' },
    parameters: [],
    responses: [],
  };
  return standard.errorsFor?.(config, route) ?? standard.errors?.map(({ code }) => code) ?? [];
}
