/** File contents by path. Paths are relative and use forward slashes on every platform. */
export type Files = Map<string, string>;

/** The npm project, relative to a version's folder. */
export const SERVICE_DIR = 'gen/typescript';
export const MIGRATIONS_DIR = `${SERVICE_DIR}/src/storage/migrations`;

export function isInService(file: string): boolean {
  return `${file}/`.startsWith(`${SERVICE_DIR}/`);
}

/** The files below `folder`, with paths relative to it. */
export function within(folder: string, files: Files): Files {
  const inside = [...files].filter(([file]) => file.startsWith(`${folder}/`));
  return new Map(inside.map(([file, text]) => [file.slice(folder.length + 1), text]));
}

export function withPrefix(folder: string, files: Files): Files {
  return new Map([...files].map(([file, text]) => [`${folder}/${file}`, text]));
}

/** The package that an import such as `@scope/name/part` comes from. */
export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}
