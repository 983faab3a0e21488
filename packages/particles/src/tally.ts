/** Counts the particles, and totals what their species exports. */
import type { Population } from './population.js';
import { Probe } from './probe.js';
import type { Model } from './program.js';

export class Tally {
  private readonly probe: Probe;

  constructor(model: Model) {
    this.probe = new Probe(model, (program) => [
      program.place.inside,
      ...[...model.laws.totals.values()].map(program.lower),
    ]);
  }

  /**
   * The count and the totals: first of those that have left, added to `removed`, and then of the others.
   * With `stays`, those have left for which it is 0.
   */
  sums(
    population: Population,
    time: number,
    removed: Float64Array,
    stays?: Uint8Array,
  ): Float64Array[] {
    const { layout } = population;
    const pair = (): Float64Array[] => [0, 1].map(() => new Float64Array(removed.length));
    const parts = layout.own.map(pair);
    this.probe.read(population, { time }, ([inside, ...terms], from, chunk) => {
      for (let at = 0; at < inside.length; at++) {
        const own = parts[chunk][stays ? stays[from + at] : inside[at]];
        own[0]++;
        for (let n = 0; n < terms.length; n++) own[n + 1] += terms[n][at];
      }
    });
    const sums = pair().with(0, removed.slice());
    for (const part of layout.joined(parts))
      sums.forEach((sum, side) => part[side].forEach((term, n) => (sum[n] += term)));
    return sums;
  }
}
