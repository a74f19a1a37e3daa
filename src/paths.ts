import path, { posix } from 'node:path';

/** The way from one place on disk to another, with forward slashes on every platform. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).replaceAll(path.sep, '/');
}

/** How a file in `folder` imports `target`. Both start from the same root. */
export function importPath(folder: string, target: string): string {
  const relative = posix.relative(`/${folder}`, `/${target}`);
  return relative.startsWith('../') ? relative : `./${relative}`;
}
