import { createPrivateKey, generateKeyPairSync, randomBytes, type KeyObject } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { BINARY_JWT_SECRET, type SecretVariables } from './binary-secret.js';
import type { Platform } from './platform.js';
import { StartError } from './start-error.js';

const DATA_FOLDER = '.data';

export function usesSecret(algorithm: string): boolean {
  return algorithm.startsWith('HS');
}

/** The secret for HS algorithms, which must be as long as their hash (RFC 7518, section 3.2). */
export function jwtSecret(algorithms: readonly string[], platform: Platform): string | Buffer {
  const secret =
    (platform.variables as SecretVariables)[BINARY_JWT_SECRET] ??
    platform.variable('JWT_SECRET') ??
    developmentKey('JWT_SECRET', 'jwt-secret', platform, () => randomBytes(64).toString('hex'));
  const needed = Math.max(...algorithms.filter(usesSecret).map((name) => +name.slice(2) / 8));
  if (Buffer.byteLength(secret) < needed) {
    throw new StartError(
      `JWT_SECRET must have at least ${needed} bytes. Make one with: openssl rand -hex ${needed}`,
    );
  }
  return secret;
}

/** The key that the service signs its own RS256 or ES256 tokens with. */
export function jwtPrivateKey(algorithm: string, platform: Platform): KeyObject {
  const file = `jwt-${algorithm.toLowerCase()}.pem`;
  const pem =
    pemVariable('JWT_PRIVATE_KEY', platform) ??
    developmentKey('JWT_PRIVATE_KEY', file, platform, () => newPrivateKey(algorithm));
  let key: KeyObject;
  try {
    key = createPrivateKey(pem);
  } catch {
    throw new StartError('JWT_PRIVATE_KEY must be an unencrypted private key in PEM form');
  }
  if (algorithmOf(key) !== algorithm) {
    throw new StartError(`JWT_PRIVATE_KEY does not fit ${algorithm}. ${KEY_REQUIREMENTS}`);
  }
  return key;
}

export const KEY_REQUIREMENTS = 'RS256 needs RSA with 2048 bits or more, and ES256 needs P-256';

/** The one algorithm that a key may be used with, if any. */
export function algorithmOf(key: KeyObject): 'RS256' | 'ES256' | undefined {
  const { modulusLength = 0, namedCurve } = key.asymmetricKeyDetails ?? {};
  if (key.asymmetricKeyType === 'rsa' && modulusLength >= 2048) return 'RS256';
  return namedCurve === 'prime256v1' ? 'ES256' : undefined;
}

/** Many environments allow only one line in a variable, so `\n` is read as a line break. */
export function pemVariable(name: string, platform: Platform): string | undefined {
  return platform.variable(name)?.replaceAll('\\n', '\n');
}

function newPrivateKey(algorithm: string): string {
  const { privateKey } =
    algorithm === 'ES256'
      ? generateKeyPairSync('ec', { namedCurve: 'P-256' })
      : generateKeyPairSync('rsa', { modulusLength: 2048 });
  return privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
}

/** Generated once and saved, so that tokens stay valid across restarts. */
export function developmentKey(
  variable: string,
  name: string,
  platform: Platform,
  make: () => string,
): string {
  if (platform.isProduction) throw new StartError(`${variable} must be set in production`);
  const file = path.resolve(DATA_FOLDER, name);
  try {
    if (!fs.existsSync(file)) createOnce(file, make());
    return fs.readFileSync(file, 'utf8').trim();
  } catch (cause) {
    throw new StartError(`Set ${variable}: a development key cannot be kept in ${file}`, { cause });
  }
}

/** Linking is atomic, so two processes that start at once end up with the same key. */
function createOnce(file: string, content: string): void {
  const folder = path.dirname(file);
  if (fs.mkdirSync(folder, { recursive: true })) {
    fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
  }
  const draft = `${file}.${randomBytes(6).toString('hex')}`;
  fs.writeFileSync(draft, content, { mode: 0o600 });
  try {
    fs.linkSync(draft, file);
  } catch (error) {
    if (!fs.existsSync(file)) throw error;
  } finally {
    fs.rmSync(draft);
  }
}
