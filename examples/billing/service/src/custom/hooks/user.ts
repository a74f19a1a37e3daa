import type { UserHooks } from '../../domain/index.js';

export const hooks: UserHooks = {
  async sendResetToken(env, { user, token }) {
    const text = `Set a new password at ${env.settings.reset_page_url}#${token}`;
    const body = JSON.stringify({ to: user.email, subject: 'Reset your password', text });
    const headers = { 'content-type': 'application/json' };
    const response = await env.outbound('mail', (signal) =>
      fetch(env.settings.mail_url, { method: 'POST', headers, body, signal }),
    );
    if (!response.ok) throw new Error(`The mail server responded with ${response.status}`);
  },
};
