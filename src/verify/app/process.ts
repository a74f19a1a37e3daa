import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { execa, execaSync } from 'execa';
import { onInterrupt } from './interrupt.js';
import { addressOf } from './ports.js';

/** Starts the lines by which the app's copy and the preload speak to `verify`. */
export const MARK = 'stdgen-verify';

/** Ends the copy's entry file. A command that runs an earlier build never prints it. */
export const LAST_LINE = `\n;process.stdout.write('${MARK} loaded\\n');\n`;

const START_MS = 120_000;
/** How long the second sign of a start may lag behind the first. */
const LAG_MS = 5000;
const STOP_MS = 2000;
const CRASH_MS = 200;
const POLL_MS = 25;
const KEPT_CHARACTERS = 16_384;
const KEPT_LINES = 20;
const IS_WINDOWS = process.platform === 'win32';

export class StartFailure extends Error {
  constructor(
    message: string,
    readonly remedy: string,
    readonly output: string,
  ) {
    super(message);
  }
}

/** The start command, and every process that it starts. */
export class AppProcess {
  readonly #pid: number | undefined;
  readonly #ended: Promise<void>;
  readonly #cancel = onInterrupt(() => this.#signal('SIGKILL'));
  #ending?: string;
  #output = '';
  #isLoaded = false;
  #announcedPort?: string;

  constructor(
    command: string,
    cwd: string,
    variables: Record<string, string>,
    private readonly port: number,
  ) {
    const subprocess = execa(command, {
      shell: true,
      cwd,
      env: { ...variables, PORT: String(port) },
      preferLocal: true,
      // It leads a process group, which one signal reaches as a whole.
      detached: !IS_WINDOWS,
      all: true,
      buffer: false,
      reject: false,
    });
    subprocess.all.setEncoding('utf8').on('data', (text: string) => this.#read(text));
    this.#pid = subprocess.pid;
    this.#ended = subprocess.then(({ exitCode, signal }) => {
      this.#ending = signal ?? `exit code ${exitCode}`;
    });
  }

  /** The end of what it has printed. */
  get output(): string {
    const lines = stripVTControlCharacters(this.#output).trimEnd().split(/\r?\n/);
    return lines
      .filter((line) => !line.startsWith(MARK))
      .slice(-KEPT_LINES)
      .join('\n');
  }

  /** Waits until the copy is served. `subject` names the app in a failure. */
  async address(subject: string, timeoutMs = START_MS): Promise<URL> {
    const failure = (what: string, remedy: string): StartFailure =>
      new StartFailure(`${subject} ${what}.`, remedy, this.output);
    let deadline = Date.now() + timeoutMs;
    let address: URL | undefined;
    while (Date.now() < deadline) {
      address = await addressOf(this.port);
      if (address && this.#isLoaded) return address;
      if (this.#ending) {
        const remedy = 'See its output. Its packages must be installed, and its settings set.';
        throw failure(`ended with ${this.#ending} before it listened`, remedy);
      }
      if (address || this.#announcedPort) deadline = Math.min(deadline, Date.now() + LAG_MS);
      await sleep(POLL_MS);
    }
    if (address) {
      const remedy =
        'Use relative paths, and build in the command: --start "npm run build && npm start".';
      throw failure('was not started from the sources of its copy', remedy);
    }
    const what = this.#announcedPort
      ? `listens on port ${this.#announcedPort}, and not on PORT`
      : `did not listen on PORT within ${timeoutMs / 1000} s`;
    throw failure(what, 'Have it listen on process.env.PORT, or pass $PORT on in the command.');
  }

  /** For after a broken connection. A watcher such as nodemon outlives the app, so the port decides. */
  async hasCrashed(): Promise<boolean> {
    await Promise.race([this.#ended, sleep(CRASH_MS)]);
    return !(await addressOf(this.port));
  }

  async stop(): Promise<void> {
    for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
      this.#signal(signal);
      await Promise.race([this.#ended, sleep(STOP_MS, undefined, { ref: false })]);
    }
    this.#cancel();
  }

  #read(text: string): void {
    const output = this.#output + text;
    this.#isLoaded ||= output.includes(`${MARK} loaded`);
    this.#announcedPort ??= new RegExp(`${MARK} port (\\d+)\\s`).exec(output)?.[1];
    this.#output = output.slice(-KEPT_CHARACTERS);
  }

  #signal(signal: NodeJS.Signals): void {
    if (this.#pid === undefined) return;
    try {
      if (IS_WINDOWS) execaSync('taskkill', ['/pid', String(this.#pid), '/t', '/f']);
      else process.kill(-this.#pid, signal);
    } catch {
      // All of them have ended already.
    }
  }
}
