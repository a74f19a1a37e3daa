/** The variables that any program needs. None of them names a database, a key or a collector. */
const PASSED_ON =
  /^(PATH|PATHEXT|HOME|USERPROFILE|APPDATA|SYSTEMROOT|COMSPEC|TMPDIR|TE?MP|LANG|TZ|CI)$/i;

/** Options for execa under which the user's code sees none of the user's settings. */
export function withoutSettings(more: Record<string, string | undefined> = {}): {
  extendEnv: false;
  env: Record<string, string | undefined>;
} {
  const kept = Object.entries(process.env).filter(([name]) => PASSED_ON.test(name));
  const quiet = { NODE_ENV: 'test', NO_COLOR: '1', npm_config_update_notifier: 'false' };
  return { extendEnv: false, env: { ...Object.fromEntries(kept), ...quiet, ...more } };
}

/** The servers that the user has named for tests. DATABASE_URL and REDIS_URL are never read. */
export function testServers(): { TEST_DATABASE_URL?: string; TEST_REDIS_URL?: string } {
  const { TEST_DATABASE_URL, TEST_REDIS_URL } = process.env;
  return { TEST_DATABASE_URL, TEST_REDIS_URL };
}
