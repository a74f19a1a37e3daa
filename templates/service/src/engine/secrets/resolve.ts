import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { BINARY_JWT_SECRET, type SecretVariables } from '../runtime/binary-secret.js';
import type { Variables } from '../runtime/platform.js';
import { StartError } from '../runtime/start-error.js';
import { jsonKey } from './json-key.js';

/** Fetches the secret that the text after `scheme://` names. */
export type SecretSource = (
  reference: string,
  signal: AbortSignal,
) => Promise<string | Uint8Array | undefined>;

export interface SecretsOptions {
  /** The variables that the service reads. References in other variables are left alone. */
  settings: readonly string[];
  /** Defaults that may be references themselves. */
  defaults?: Readonly<Record<string, string>>;
  /** By scheme. `file` is always available. */
  sources?: Readonly<Record<string, SecretSource>>;
}

const REFERENCE = /^(file|aws-sm|gcp-sm|azure-kv):\/\/(.*)$/s;
const TIME_LIMIT_MS = 20_000;

/** Editors and `echo` end a text file with a line break that is not part of the secret. */
const fileSecret: SecretSource = async (path, signal) => {
  const bytes = await readFile(path, { signal });
  return isUtf8(bytes) ? bytes.toString().replace(/\r?\n$/, '') : bytes;
};

/** A copy of the variables, with each reference replaced by its secret. */
export async function resolveSecrets(
  variables: Variables,
  options: SecretsOptions,
): Promise<SecretVariables> {
  const sources: SecretsOptions['sources'] = { file: fileSecret, ...options.sources };
  const resolved = { ...variables };
  const problems = await Promise.all(
    options.settings.map(async (name) => {
      const [, scheme, reference = ''] =
        REFERENCE.exec(variables[name] || options.defaults?.[name] || '') ?? [];
      if (scheme === undefined) return [];
      const source = sources[scheme];
      if (!source) {
        return `${name} refers to ${scheme}://, whose provider the secrets standard does not list`;
      }
      try {
        const secret = await read(source, reference);
        // An empty value would count as unset, and the setting would fall back to its default.
        if (secret.length === 0) return `${name} refers to an empty secret`;
        if (isUtf8(secret)) resolved[name] = secret.toString();
        else if (name !== 'JWT_SECRET') return `${name} must be text, but its secret is binary`;
        else Object.assign(resolved, { JWT_SECRET: undefined, [BINARY_JWT_SECRET]: secret });
        return [];
      } catch (error) {
        return `${name} could not be read from ${scheme}:// (${reasonFor(error)})`;
      }
    }),
  );
  if (problems.flat().length > 0) throw new StartError(problems.flat().join('; '));
  return resolved;
}

/** `NAME#KEY` picks a key of a JSON secret, unless a file has that whole name. */
async function read(source: SecretSource, reference: string): Promise<Buffer> {
  const hash = reference.lastIndexOf('#');
  const isWhole = hash < 0 || (source === fileSecret && existsSync(reference));
  if (isWhole) return readWithTimeout(source, reference);
  const secret = await readWithTimeout(source, reference.slice(0, hash));
  return Buffer.from(jsonKey(secret, reference.slice(hash + 1)));
}

/** Not every SDK honours a signal while it looks for credentials. */
function readWithTimeout(source: SecretSource, reference: string): Promise<Buffer> {
  const signal = AbortSignal.timeout(TIME_LIMIT_MS);
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(new StartError('timed out')));
    source(reference, signal).then((secret) => resolve(Buffer.from(secret ?? '')), reject);
  });
}

/** An SDK's message could quote the secret, so only its error code or name is shown. */
function reasonFor(error: unknown): string {
  if (error instanceof StartError) return error.message;
  const { name, code } = Object(error) as { name?: unknown; code?: unknown };
  if (typeof code === 'string') return code;
  return typeof code === 'number' ? `status ${code}` : String(name ?? 'unknown error');
}
