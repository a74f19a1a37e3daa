/** File contents by path. Paths are relative and use forward slashes on every platform. */
export type Files = Map<string, string>;

/** Where the npm project lies inside a version's folder. */
export const SERVICE_DIR = 'gen/typescript';
