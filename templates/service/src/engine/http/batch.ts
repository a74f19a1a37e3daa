import type { Request } from 'express';
import type { BatchOperation } from '../resources/batch.js';
import type { CoreEnv } from '../resources/core-env.js';
import type { Input, Params } from '../resources/operation.js';
import { err, ok, type Result } from '../resources/result.js';
import {
  errorResponseFor,
  type ErrorBody,
  type ErrorCatalogue,
} from '../runtime/error-catalogue.js';
import { contextOf } from '../runtime/request-context.js';
import { invalid, ServiceError } from '../runtime/service-error.js';
import { decode } from './input.js';
import { perform } from './perform.js';
import { MAX_PROBLEMS } from './problems.js';

type BatchInput = Input<{ items?: Params[] } | null>;

interface ItemResult {
  index: number;
  status: number;
  success: boolean;
  data: object | null;
  error: ErrorBody | null;
}

/** Runs a batch, and returns the created row or the catalogue error for each item. */
export async function performBatch<Env extends CoreEnv>(
  env: Env,
  req: Request,
  operation: BatchOperation<Env, object>,
  catalogue: ErrorCatalogue,
): Promise<object> {
  const resultOf = (outcome: Result<object>, index: number): ItemResult => {
    if (outcome.ok) return { index, status: 201, success: true, data: outcome.value, error: null };
    const language = (available: string[]): string | undefined =>
      req.acceptsLanguages(available) || undefined;
    const { status, body } = errorResponseFor(new ServiceError(outcome.error), catalogue, language);
    return { index, status, success: false, data: null, error: body };
  };

  const output = await perform(env, req, async (callEnv, input: BatchInput) => {
    const { batch } = decode(req);
    if (!Array.isArray(input.body?.items)) {
      // Reached only when the validation standard is off.
      return err(
        invalid([{ in: 'body', field: 'items', message: 'must be array', code: 'wrong_type' }]),
      );
    }
    const items = input.body.items.map((item, index) => {
      const own = batch?.items[index]?.problems.slice(0, MAX_PROBLEMS) ?? [];
      return own.length > 0 ? err(invalid(own)) : ok(item);
    });
    const outcomes = await operation(callEnv, { ...input, body: items });
    if (!outcomes.ok) return outcomes;
    const results = outcomes.value.map(resultOf);
    const succeeded = outcomes.value.filter((outcome) => outcome.ok).length;
    return ok({ total: items.length, succeeded, failed: items.length - succeeded, results });
  });

  // This comes last, since serializing keeps only the members of an unformatted error.
  const { formatError, requestId } = contextOf(req);
  if (!formatError) return output;
  const results = output.results.map(({ error, ...item }) => ({
    ...item,
    error: error && formatError(item.status, error, requestId).body,
  }));
  return { ...output, results };
}
