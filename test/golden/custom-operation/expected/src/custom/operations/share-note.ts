import { err, notImplemented, type CustomOperation } from '../../domain/index.js';

/**
 * POST /api/v1/notes/{note_id}/share. It takes `(env, input)` and returns `ok(output)` or
 * `err(error)`.
 */
export const shareNote: CustomOperation<'share_note'> = async () => {
  return err(notImplemented());
};
