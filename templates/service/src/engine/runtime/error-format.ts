/** An error that is about to be sent, wherever it arose. */
export interface ErrorInfo {
  /** The status of the response, or of the item in a batch. */
  readonly status: number;
  /** From the catalogue, such as `validation/failed`. */
  readonly code: string;
  /** In the caller's language, if the catalogue has it. */
  readonly message: string;
  /**
   * An `{ in, field, message }` for each invalid field, or the error's payload, or the body that a
   * hand-written route sent with an error status. Often empty.
   */
  readonly details: readonly unknown[];
  /** The id in the response's header and in the log. */
  readonly requestId: string;
}

/**
 * Returns the JSON body for an error, synchronously. It is the default export of the file that
 * `error_handler`'s `format` names, and that file's `schema` describes what it returns.
 *
 * @example
 * export const schema = {
 *   type: 'object',
 *   properties: { reason: { type: 'string' }, trace: { type: 'string' } },
 *   required: ['reason', 'trace'],
 * };
 *
 * export default function format({ message, requestId }: ErrorInfo): object {
 *   return { reason: message, trace: requestId };
 * }
 */
export type ErrorFormatter = (error: ErrorInfo) => object;
