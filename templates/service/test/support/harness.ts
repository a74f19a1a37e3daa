import { afterEach, expect, it as plainIt, type TestContext } from 'vitest';
import type { CoreEnv } from '../../src/engine/resources/core-env.js';
import type { Factory, ResourceTypes } from './factory.js';
import './matchers.js';
import { RecordingService } from './recording.js';
import type { ServiceOptions, TestService } from './service.js';
import { CannotArrange } from './skip.js';
import type { Subject } from './subject.js';
import type { SuiteFactory } from './suite-factory.js';

export interface Harness<
  Env extends CoreEnv = CoreEnv,
  Types extends ResourceTypes = ResourceTypes,
> {
  service: TestService<Env>;
  factory: Factory<Types>;
}

export interface SuiteHarness<Env extends CoreEnv, Types extends ResourceTypes> extends Harness<
  Env,
  Types
> {
  factory: SuiteFactory<Types>;
}

export function harnessFor<Env extends CoreEnv, Types extends ResourceTypes>(
  subject: Subject<Env>,
  options?: ServiceOptions,
): SuiteHarness<Env, Types> {
  const service = new RecordingService<Env, Types>(subject, options);
  const { factory } = service;
  afterEach((context) => {
    if (service.last) addToFailures(context, service.last.text);
    service.last = undefined;
    factory.reset();
    return service.reset();
  });
  return { service, factory };
}

/** An assertion about a response's data knows nothing of the request behind it. */
function addToFailures({ task }: TestContext, exchange: string): void {
  for (const error of task.result?.errors ?? []) {
    if (String(error.message).includes(exchange)) continue;
    const message = `${error.message}\nThe last request:\n${exchange}`;
    // Some reporters print only the stack, which starts with the message.
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  }
}

/** Vitest's `it`, except that `CannotArrange` skips the test and that it must assert something. */
export function it(name: string, test: (context: TestContext) => Promise<void>): void {
  plainIt(name, async (context) => {
    expect.hasAssertions();
    try {
      await test(context);
    } catch (error) {
      if (error instanceof CannotArrange) context.skip(error.message);
      throw error;
    }
  });
}
