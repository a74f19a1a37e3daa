import { afterEach, it as plainIt } from 'vitest';
import type { CoreEnv } from '../../src/engine/resources/core-env.js';
import { Factory, type ResourceTypes } from './factory.js';
import { TestService, type ServiceOptions } from './service.js';
import { CannotArrange } from './skip.js';
import type { Subject } from './subject.js';

export interface Harness<
  Env extends CoreEnv = CoreEnv,
  Types extends ResourceTypes = ResourceTypes,
> {
  service: TestService<Env>;
  factory: Factory<Types>;
}

/** Gives each test of the calling file or suite the service on an empty database. */
export function harnessFor<Env extends CoreEnv, Types extends ResourceTypes>(
  subject: Subject<Env>,
  options?: ServiceOptions,
): Harness<Env, Types> {
  const service = new TestService(subject, options);
  const factory = new Factory<Types>(service);
  afterEach(() => {
    factory.reset();
    return service.reset();
  });
  return { service, factory };
}

/** Vitest's `it`, but skipped, with the reason, if what the test needs cannot be made. */
export function it(name: string, test: () => Promise<void>): void {
  plainIt(name, async (context) => {
    try {
      await test();
    } catch (error) {
      if (error instanceof CannotArrange) context.skip(error.message);
      throw error;
    }
  });
}
