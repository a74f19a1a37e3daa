/** Far above real use, and low enough that a file over them is rejected quickly. */
export interface Limits {
  bytes: number;
  depth: number;
  /** Values that aliases may add to a document. */
  aliasedValues: number;
}

export const SPEC_LIMITS: Limits = { bytes: 8 * 1024 * 1024, depth: 100, aliasedValues: 200_000 };

/** Per kind and file. A long list of bad values would otherwise fill the heap with messages. */
export const MAX_PROBLEMS = 1000;
