import { closest, distance } from 'fastest-levenshtein';

const MOST_CHOICES_LISTED = 20;

/** The remedy for a name that is not among `choices`: the nearest one, or else the list. */
export function suggest(given: string, choices: readonly string[]): string {
  if (choices.length === 0) return 'Remove it; there is nothing here that it could name.';
  const nearest =
    choices.find((choice) => choice.toLowerCase() === given.toLowerCase()) ??
    closest(given, choices);
  if (distance(given.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, given.length / 3)) {
    return `Did you mean "${nearest}"?`;
  }
  const listed = choices.slice(0, MOST_CHOICES_LISTED).join(', ');
  return `Use one of: ${listed}${choices.length > MOST_CHOICES_LISTED ? ', …' : '.'}`;
}
