import { entryOf, isRecord } from '../../json.js';
import { actionOf, isWrite, type Operation } from '../../model/operation.js';
import { outcomeOf, type Outcome } from '../../model/oracle/rules.js';
import { subjectOf } from '../../model/permissions.js';
import type { Resource, Service } from '../../model/service.js';
import { authConfigOf } from '../../model/standards/auth.js';
import type { Host } from '../host.js';
import type { Fields, Identity, Input, ServiceInfo } from '../protocol.js';
import { checkGet, checkHistory, checkList, checkMembers, Contradiction } from './reads.js';
import { Snapshot, tablesFor, type Located } from './snapshot.js';
import { checkReferences, checkWrite } from './writes.js';

export interface Result {
  status: number;
  code?: unknown;
  /** Of an error, its code, message and details. */
  data: unknown;
}

const DENIALS: Record<number, string> = {
  401: 'auth/missing_token',
  403: 'auth/forbidden',
  404: 'resource/not_found',
};
/** These may come before the access check. */
const EARLY = ['validation/failed', 'request/too_large'];
const READS = { get: checkGet, list: checkList, listMembers: checkMembers, history: checkHistory };

/**
 * Judges each response of one sequence by the specs, and by the rows that were stored before it.
 * It reads those rows anew each time, so whatever the user's own code writes counts too.
 */
export class Judge {
  readonly #cursors = new Map<unknown, Fields>();
  /** A job that the user's code has enqueued may write at any moment. */
  #mayBeBusy = false;

  constructor(
    private readonly service: Service,
    private readonly info: ServiceInfo,
    private readonly host: Host,
  ) {}

  /** Call it before the request is sent. What it returns throws a `Contradiction`. */
  async watch(
    operation: Operation,
    input: Input,
    by?: Identity,
  ): Promise<(result: Result) => Promise<void>> {
    const { resource } = subjectOf(operation);
    const caller = by &&
      authConfigOf(this.service.standards) && {
        ...by,
        claims: { ...this.info.claims, ...by.claims },
      };
    const take = async (): Promise<Snapshot> =>
      new Snapshot(resource ? await this.host.call('tables', tablesFor(resource)) : {}, caller);
    const before = await take();
    return async (result) => {
      const hasUserCode = this.info.withUserCode.includes(operation.id);
      this.#mayBeBusy ||= hasUserCode && Boolean(this.service.jobs?.length);
      try {
        await this.#judge(operation, input, result, before, take);
      } catch (error) {
        const hasMoved = async (): Promise<boolean> =>
          JSON.stringify(await take()) !== JSON.stringify(before);
        const isExcused =
          error instanceof Contradiction && !isWrite(operation) && (await hasMoved());
        if (!isExcused) throw error;
      }
    };
  }

  async #judge(
    operation: Operation,
    input: Input,
    result: Result,
    before: Snapshot,
    take: () => Promise<Snapshot>,
  ): Promise<void> {
    const { resource, row } = subjectOf(operation);
    const action = actionOf(operation);
    const named = row
      ? before.named(row, input.params ?? {}, { withDeleted: action === 'restore' })
      : [];
    if (named.length > 1) return;
    const [at] = named;
    const hasUserCode = this.info.withUserCode.includes(operation.id);
    if (this.info.hasMiddleware && result.status >= 400) return;
    checkAccess(expectedOutcome(operation, input, at, before), result, hasUserCode);
    if (!resource || !action) return;

    const succeeded = result.status < 400;
    if (isWrite(operation)) {
      const details = [entryOf(result.data, 'details')].flat().filter(isRecord);
      const write = {
        action,
        resource,
        at,
        input,
        rejection: succeeded || hasUserCode ? undefined : { code: result.code, details },
        result: succeeded ? result : undefined,
        before,
        after: before,
      };
      checkReferences(write);
      if (!hasUserCode && !this.#mayBeBusy) checkWrite({ ...write, after: await take() });
    } else if (succeeded && action in READS) {
      const hasHook = ({ name }: Resource, ...names: string[]): boolean =>
        this.info.hasMiddleware || names.some((hook) => this.info.hooks[name]?.includes(hook));
      const { query = {} } = input;
      const data = result.data as Fields;
      READS[action as keyof typeof READS]({
        operation,
        resource,
        at,
        query,
        data,
        stored: before,
        hasHook,
        cursors: this.#cursors,
      });
    }
  }
}

function expectedOutcome(
  operation: Operation,
  input: Input,
  at: Located | undefined,
  stored: Snapshot,
): Outcome {
  const outcome = outcomeOf(operation, stored.standingAt(at));
  if (outcome === 401) return outcome;
  if (subjectOf(operation).row && !at) return 404;
  const action = actionOf(operation);
  if (outcome !== 'allowed' || !at || !action?.endsWith('Member')) return outcome;

  const roles = [(input.body as Fields | undefined)?.role ?? []].flat();
  if (action !== 'addMember') {
    const member = stored.members(at).find(({ user_id }) => user_id === input.params?.user_id);
    if (!member) return 404;
    roles.push(member.role as string);
  }
  return outcomeOf(operation, stored.standingAt(at), roles.map(String));
}

function checkAccess(expected: Outcome, { status, code }: Result, hasUserCode: boolean): void {
  const got = `${status} ${String(code ?? '')}`.trim();
  if (typeof expected === 'number') {
    // The response to HEAD has no code.
    if (status >= 400 && [undefined, DENIALS[expected], ...EARLY].includes(code as string)) return;
    throw new Contradiction(`The specs give this caller ${expected}, but the response is ${got}.`);
  }
  if (hasUserCode || (status < 500 && !Object.values(DENIALS).includes(code as string))) return;
  throw new Contradiction(`The specs allow this caller, but the response is ${got}.`);
}
