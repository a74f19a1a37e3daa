import { ok, type CustomOperation } from '../../domain/index.js';

export const disableAccount: CustomOperation<'disable_account'> = async (env, { params }) => {
  await env.accounts.disable(params.user_id);
  return ok();
};
