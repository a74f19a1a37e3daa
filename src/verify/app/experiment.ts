import { entryOf } from '../../json.js';
import type { Service } from '../../model/service.js';
import { exchange, NoResponse } from '../remote/http.js';
import { inspect, type Inspection } from '../remote/inspect.js';
import { parsed } from '../remote/reply.js';
import { samplePaths } from '../remote/routes.js';
import { isSafe, safeSender } from '../remote/send.js';
import type { Recorded } from './har.js';
import { judge, type Verdict } from './judge.js';
import { passFor } from './pass.js';
import { freePort } from './ports.js';
import { MARK } from './process.js';
import { replay, type Responses } from './replay.js';
import { Stage, type Launch } from './stage.js';
import { stepsFor, type Step } from './steps.js';

export interface Experiment extends Launch {
  service: Service;
  recorded: Recorded[];
  /** For an app that cannot list its own, as when Express is bundled into it. */
  staticRoutes: string[];
  usesStandards: boolean;
}

export interface Observed {
  verdicts: Map<Step, Verdict>;
  /** The responses with the standards. */
  responses: Responses;
  inspection: Inspection;
}

/** Sends the same requests to the app without and with its standards. Throws a `StartFailure`. */
export async function runExperiment(experiment: Experiment): Promise<Observed> {
  const { service, recorded, staticRoutes, usesStandards } = experiment;
  const pass = passFor(service);
  const verdictsOf = (plain: Responses, actual: Responses, again: Responses): Map<Step, Verdict> =>
    new Map(
      [...actual].map(([step, response]) => {
        const [first = response, second = response] = [plain.get(step), again.get(step)];
        const context = { service, given: pass.values, usesStandards };
        return [step, judge(step, { plain: first, again: second, actual: response }, context)];
      }),
    );
  const stage = new Stage(experiment, pass.variables, await freePort());
  try {
    let paths: string[] = [];
    let plain = await replay(stage, 'plain', async (address) => {
      paths = samplePaths((await listedRoutes(address)) ?? staticRoutes);
      return stepsFor(service, pass, recorded, paths);
    });
    const steps = [...plain.keys()];
    let inspection: Inspection = { probes: [], standards_not_tried: [] };
    const probe = async (address: URL, found: Responses): Promise<void> => {
      inspection = await inspect(service, safeSender(address), responding(paths, found));
    };
    const responses = await replay(stage, 'standardized', () => steps, probe);
    const verdicts = verdictsOf(plain, responses, plain);
    if (![...verdicts.values()].some(({ violation }) => violation)) {
      return { verdicts, responses, inspection };
    }

    // A write that reached only one side explains later differences, so it is left out.
    const shared = steps.filter(
      (step) => isSafe(step.request.method) || !verdicts.get(step)?.skipped,
    );
    let actual = responses;
    if (shared.length < steps.length) {
      plain = await replay(stage, 'plain', () => shared);
      actual = await replay(stage, 'standardized', () => shared);
    }
    // The plain runs lie on both sides of the other, so a clock that differs there differs here too.
    const again = await replay(stage, 'plain', () => shared);
    const confirmed = verdictsOf(plain, actual, again);
    return { verdicts: new Map([...verdicts, ...confirmed]), responses, inspection };
  } finally {
    stage.close();
  }
}

/** Leaves out the paths that hang or crash the app. */
function responding(paths: string[], responses: Responses): string[] {
  const silent = [...responses]
    .filter(([, response]) => 'cause' in response)
    .map(([step]) => step.path);
  return paths.filter((path) => !silent.includes(path));
}

/** The GET routes that the preload has seen, including those that no syntax shows. */
async function listedRoutes(address: URL): Promise<string[] | undefined> {
  try {
    const { text } = await exchange(address, { path: `/${MARK}` });
    return entryOf(parsed(text), MARK) as string[] | undefined;
  } catch (error) {
    if (error instanceof NoResponse) return undefined;
    throw error;
  }
}
