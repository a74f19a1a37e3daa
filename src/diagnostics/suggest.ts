import { closest, distance } from 'fastest-levenshtein';

const MAX_CHOICES_LISTED = 20;

/** The choice that `given` is most likely a misspelling of, if there is one. */
export function nearest(given: string, choices: readonly string[]): string | undefined {
  if (choices.length === 0) return undefined;
  const plain = (name: string): string =>
    name.normalize('NFKC').toLowerCase().replace(/[-_ ]/g, '');
  const best = choices.find((choice) => plain(choice) === plain(given)) ?? closest(given, choices);
  return distance(plain(given), plain(best)) <= Math.max(2, given.length / 3) ? best : undefined;
}

/** The remedy for a name that is not among `choices`: the nearest one, or else the list. */
export function suggest(given: string, choices: readonly string[]): string {
  if (choices.length === 0) return 'Remove it; there is nothing here that it could name.';
  const meant = nearest(given, choices);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  const listed = choices.slice(0, MAX_CHOICES_LISTED).join(', ');
  return `Use one of: ${listed}${choices.length > MAX_CHOICES_LISTED ? ', …' : '.'}`;
}
