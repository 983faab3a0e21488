import { distance } from 'fastest-levenshtein';

/** The candidate closest to a misspelt word, if any is close. */
export function nearestSpelling(word: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(2, word.length / 2) + 0.01;
  for (const candidate of candidates) {
    const gap = distance(word.normalize('NFKC').toLowerCase(), candidate.toLowerCase());
    if (gap < least) [nearest, least] = [candidate, gap];
  }
  return nearest;
}

/** A clause to append to a message: `; did you mean "x"?`, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const nearest = nearestSpelling(word, candidates);
  if (nearest === undefined) return '';
  const isCaseOnly = nearest !== word && nearest.toLowerCase() === word.toLowerCase();
  return `; did you mean "${nearest}"?${isCaseOnly ? ' Letter case matters' : ''}`;
}
