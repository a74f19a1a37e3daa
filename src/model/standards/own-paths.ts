import { publicPathsOf, type Configured } from '../../standards/view.js';

/** What every service serves itself, without a token. */
export const SYSTEM_PATHS = ['/health', '/openapi.json', '/docs', '/redoc'];

/** Of these, a hand-written app has only /health. */
export function systemPathsOf(target: 'service' | 'app'): string[] {
  return target === 'service' ? SYSTEM_PATHS : ['/health'];
}

/** The GET routes that the service serves itself, with `{name}` for any one segment. */
export function ownPathsOf(standards: readonly Configured[]): string[] {
  return [
    ...SYSTEM_PATHS,
    '/docs/assets/{name}',
    '/redoc/assets/{name}',
    ...publicPathsOf(standards),
  ];
}

/** Express, which routes these, ignores case and one trailing slash. */
export function isOwnPath(path: string, ownPaths: readonly string[]): boolean {
  const plain = path.toLowerCase().replace(/\/$/, '');
  return ownPaths.includes(plain) || ownPaths.includes(plain.replace(/[^/]+$/, '{name}'));
}
