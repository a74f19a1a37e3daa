import type { Files } from '../files.js';

/** The files below `folder`, by their paths from there. */
export function within(folder: string, files: Files): Files {
  const inside = [...files].filter(([file]) => file.startsWith(`${folder}/`));
  return new Map(inside.map(([file, text]) => [file.slice(folder.length + 1), text]));
}

export function withPrefix(folder: string, files: Files): Files {
  return new Map([...files].map(([file, text]) => [`${folder}/${file}`, text]));
}
