/** Counts the particles, and totals what their species exports. */
import type { Population } from './population.js';
import { Probe } from './probe.js';
import type { Model } from './program.js';

export class Tally {
  private readonly probe: Probe;

  constructor(private readonly model: Model) {
    this.probe = new Probe(model, (program) => [
      program.place.inside,
      ...[...model.laws.totals.values()].map(program.lower),
    ]);
  }

  /**
   * The count and the totals: first of those that have left, added to `removed`, and then of the others.
   * With `cells`, those that have a negative one have left.
   */
  sums(
    population: Population,
    time: number,
    removed: Float64Array,
    cells?: Int32Array,
  ): Float64Array[] {
    const chunks = population.chunks();
    const pair = (): Float64Array[] => [0, 1].map(() => new Float64Array(removed.length));
    const parts = chunks.map(pair);
    let chunk = 0;
    this.probe.read(population, { time }, (from, [inside, ...terms]) => {
      for (let at = 0; at < inside.length; at++) {
        if (from + at === chunks[chunk][1]) chunk++;
        const own = parts[chunk][cells ? Number(cells[from + at] >= 0) : inside[at]];
        own[0]++;
        for (let n = 0; n < terms.length; n++) own[n + 1] += terms[n][at];
      }
    });
    const sums = pair().with(0, removed.slice());
    for (const part of this.model.domain.crew.gather(parts).flat())
      sums.forEach((sum, side) => part[side].forEach((term, n) => (sum[n] += term)));
    return sums;
  }
}
