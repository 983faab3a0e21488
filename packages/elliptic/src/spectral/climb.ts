/** The maximum of a function on a chart, by a pattern search from the best node. */
import type { Basis } from './basis.js';

const PATTERN = [-1, -0.5, 0, 0.5, 1];
/** The value is then wrong by about the square of this. */
const FINEST = 1e-7;
const MOST_ROUNDS = 100;

/** `valuesOn` gives the function on a product of places, the first axis running fastest. */
export function climb(
  bases: readonly Basis[],
  valuesOn: (places: number[][]) => Float64Array,
): { value: number; place: number[] } {
  let places = bases.map(({ nodes }) => [...nodes]);
  let widths: number[] = bases.map(({ nodes }) => (nodes.length > 1 ? 4 / nodes.length : 0));
  for (let round = 0; ; round++) {
    const values = valuesOn(places);
    let best = values.reduce((top, value, at) => (value > values[top] ? at : top), 0);
    const value = values[best];
    const place = places.map((along) => {
      const found = along[best % along.length];
      best = Math.floor(best / along.length);
      return found;
    });
    if (round === MOST_ROUNDS || Math.max(...widths) < FINEST) return { value, place };
    // An axis keeps its width while the best place lies at the edge of the pattern.
    const isTravelling = (a: number): boolean =>
      round === 0 || Math.abs(place[a] - places[a][2]) > 0.9 * widths[a];
    widths = widths.map((width, a) => (isTravelling(a) ? width : width / 2));
    places = place.map((middle, a) => {
      const reach = bases[a].periodic ? Infinity : 1;
      return (widths[a] > 0 ? PATTERN : [0]).map((step) =>
        Math.max(-reach, Math.min(reach, middle + step * widths[a])),
      );
    });
  }
}
