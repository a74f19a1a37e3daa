// The names and media types of files, which are text from a client or from the user's code.

/** Control characters, half of a surrogate pair, and the marks that reverse how a name reads. */
const UNSAFE = /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu;
const MAX_NAME_LENGTH = 255;
const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/;

/** The last step of `name`, which cannot lead out of a folder. It may be empty. */
export function plainName(name: string): string {
  const last = name.replace(UNSAFE, '').split(/[/\\]/).at(-1) ?? '';
  return /^[.\s]*$/.test(last) ? '' : [...last].slice(-MAX_NAME_LENGTH).join('');
}

/** Whether `type` is one of `allowed`, which may have ranges such as `image/*`. */
export function isAllowedType(type: string, allowed: readonly string[]): boolean {
  const essence = (type.split(';')[0] ?? '').trim().toLowerCase();
  const matching = ['*/*', essence.replace(/\/.*/, '/*'), essence];
  return MEDIA_TYPE.test(essence) && allowed.some((each) => matching.includes(each));
}
