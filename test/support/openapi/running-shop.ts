// The one service that service.test.ts and its suite share.
import { afterAll, beforeAll } from 'vitest';
import type { TestResponse, CallOptions } from '../http.js';
import type { Project } from '../project.js';
import { start, type RunningService } from '../service.js';
import { User } from '../users.js';
import { builtShop } from './shop.js';

export let project: Project;
export let service: RunningService;
export let visitor: User;

beforeAll(async () => {
  project = await builtShop();
  service = await start(project.service());
  visitor = User.anonymous(service);
});
afterAll(() => service?.stop());

export const get = (path: string, options?: CallOptions) =>
  visitor.call('GET', path, undefined, options);
export const post = (path: string, type: string | undefined, body: CallOptions['body']) =>
  visitor.call('POST', path, undefined, { body, headers: type ? { 'content-type': type } : {} });
/** The status, and each field that is named. */
export const faults = ({ status, body }: TestResponse) => [
  status,
  ...body.error.details.map((each: any) => each.field),
];
