/** Picks one particle among those of all processes. */
import type { Population } from './population.js';
import type { Model } from './program.js';
import { NUMBER, plainName, POSITION_NAMES } from './species.js';

interface Found {
  readonly score: number;
  readonly number: number;
  readonly position: readonly number[];
}

export function positionsOf(population: Population): Float64Array[] {
  const columns = population.columns();
  return POSITION_NAMES.map((name) => columns[plainName(name)]);
}

/** The one with the least finite score, and among equals the one that was seeded first. */
export function leastOf(
  { grid }: Model,
  population: Population,
  scoreAt: (at: number) => number,
): Found | undefined {
  const numbers = population.columns()[NUMBER];
  let [score, number, place] = [Infinity, -1, -1];
  for (let at = 0; at < numbers.length; at++) {
    const own = scoreAt(at);
    if (own < score || (own === score && numbers[at] < number))
      [score, number, place] = [own, numbers[at], at];
  }
  const position = positionsOf(population).map((axis) => axis[place]);
  const all = grid.crew.gather<Found[]>(place < 0 ? [] : [{ score, number, position }]).flat();
  return all.sort((a, b) => a.score - b.score || a.number - b.number)[0];
}
