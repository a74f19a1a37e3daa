// Reads a candidate contract in place of the shared spec that a project extends.
import path from 'node:path';
import { diagnostic, StdgenError, type Location } from '../diagnostics/diagnostic.js';
import { readExtended, specAt, type Link, type Redirect } from './extends.js';
import type { SpecSource } from './source.js';
import { packageOf } from './spec-package.js';

const { dirname, join, relative } = path.posix;

/**
 * `contract` is a file or folder, and `file` the project's transformations.yaml. Throws unless it
 * is clear which of the specs that `file` extends the contract replaces.
 */
export function redirectTo(contract: string, source: SpecSource, file: string): Redirect {
  const candidate = specAt(source, contract, 'transformations');
  if (!candidate) {
    const message = `${contract} is neither a file nor a folder with a transformations.yaml.`;
    throw rejection(undefined, message, 'Name the candidate spec, or its folder.');
  }
  const replaced = replacedLinks(source, file, candidate, candidate === contract);
  const existing = (target: string): string | undefined =>
    source.sizeOf(target) === undefined ? undefined : target;
  // A project that extends acme/strict.yaml gets the candidate folder's strict.yaml.
  const counterpart = (old: Link): string => {
    const inner = old.file && pathInPackage(source, old.file);
    return (inner && existing(join(contract, inner))) || candidate;
  };

  return (link, kind) => {
    if (kind === 'transformations') {
      const old = replaced.find(({ from, name }) => from === link.from && name === link.name);
      return old && counterpart(old);
    }
    const old = replaced.find((each) => belongTogether(source, each, link));
    if (!old) return undefined;
    const folder = dirname(counterpart(old));
    const inner = old.file && link.file && relative(dirname(old.file), link.file);
    const target = (inner && existing(join(folder, inner))) || folder;
    return target === link.from ? undefined : target;
  };
}

function replacedLinks(
  source: SpecSource,
  file: string,
  candidate: string,
  isNamedFile: boolean,
): Link[] {
  const {
    links = [],
    layer,
    document,
    diagnostics,
  } = readExtended(source, file, 'transformations');
  if (!document && links.length === 0) throw new StdgenError(diagnostics, 2);
  const leadingTo = (test: (base: string) => boolean): Link[] =>
    links.filter((link) => link.file !== undefined && test(link.file));
  const isInPackage = (each: string): boolean => isSamePackage(source, each, candidate);
  const isItsTwin = (base: string): boolean =>
    isInPackage(base) && pathInPackage(source, base) === pathInPackage(source, candidate);
  const own = links.filter(({ from }) => from === file);

  const found = [
    leadingTo((base) => source.realPath(base) === source.realPath(candidate)),
    isNamedFile ? leadingTo(isItsTwin) : [],
    leadingTo(isInPackage).filter(({ from }) => !isInPackage(from)),
  ].find((each) => each.length > 0);
  if (found) return found;
  // One package is no candidate for another.
  const isPackaged = (each?: string): boolean => !!each && !!packageOf(source, each);
  if (own[0] && [candidate, ...own.map((link) => link.file)].every(isPackaged)) return [];
  if (own.length === 1) return own;
  if (!layer) throw new StdgenError(diagnostics, 2);
  const location = layer.document.locate(['extends']);
  throw own.length === 0
    ? rejection(location, `This extends no spec that ${candidate} could replace.`, 'Add "extends".')
    : rejection(
        location,
        `It is not clear which of these specs ${candidate} replaces.`,
        'Give the candidate a package.json with the name of the package that it replaces.',
      );
}

/** Whether an effects.yaml comes from the same place as a transformations.yaml. */
function belongTogether(source: SpecSource, one: Link, other: Link): boolean {
  if (!one.file || !other.file) return one.name === other.name;
  return dirname(one.file) === dirname(other.file) || isSamePackage(source, one.file, other.file);
}

function isSamePackage(source: SpecSource, one: string, other: string): boolean {
  const name = packageOf(source, one)?.name;
  return name !== undefined && name === packageOf(source, other)?.name;
}

function pathInPackage(source: SpecSource, file: string): string | undefined {
  const folder = packageOf(source, file)?.folder;
  return folder && relative(folder, file);
}

function rejection(location: Location | undefined, message: string, remedy: string): StdgenError {
  return new StdgenError([diagnostic('spec/candidate', location, message, remedy)], 2);
}
