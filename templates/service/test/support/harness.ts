import { afterEach, expect, it as plainIt } from 'vitest';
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

/** Vitest's `it`, except that `CannotArrange` skips the test and that it must assert something. */
export function it(name: string, test: () => Promise<void>): void {
  plainIt(name, async (context) => {
    expect.hasAssertions();
    try {
      await test();
    } catch (error) {
      if (error instanceof CannotArrange) context.skip(error.message);
      throw error;
    }
  });
}
