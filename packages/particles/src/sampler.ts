/** Copies particles out for analyses, outputs and checkpoints, from whichever processes hold them. */
import type { Range } from './division.js';
import type { Population } from './population.js';
import { Probe } from './probe.js';
import type { Model } from './program.js';
import { parcels } from './sorting.js';
import { NUMBER, type Columns } from './species.js';

export interface Sample {
  /** What the particles carry, with the `number` of each. Their order changes as they move. */
  readonly columns: Columns;
  /** One array for each term. */
  readonly values: readonly Float64Array[];
}

interface Request {
  readonly terms: readonly string[];
  readonly time: number;
  readonly numbers?: Range;
}

/** The places of the particles whose numbers lie in a range. */
function placesOf(numbers: Float64Array, [from, to]: Range): number[] {
  const places: number[] = [];
  for (let at = 0; at < numbers.length; at++)
    if (numbers[at] >= from && numbers[at] < to) places.push(at);
  return places;
}

export class Sampler {
  readonly take: (request: Request) => Sample;
  private readonly probes = new Map<string, Probe>();

  constructor(
    private readonly model: Model,
    private readonly population: () => Population,
  ) {
    this.take = model.domain.crew.jointly((request: Request, isForAll) => {
      const columns = population().columns();
      const names = Object.keys(columns);
      const places = request.numbers && placesOf(columns[NUMBER], request.numbers);
      const carried = Object.values(columns).map((column) =>
        places ? Float64Array.from(places, (at) => column[at]) : column,
      );
      const arrays = this.collect([...carried, ...this.evaluate(request, places)], isForAll);
      return {
        columns: Object.fromEntries(names.map((name, at) => [name, arrays[at]])),
        values: arrays.slice(names.length),
      };
    });
  }

  /** Refuses terms that it cannot evaluate. */
  probeFor(terms: readonly string[]): Probe {
    const { model, probes } = this;
    const key = JSON.stringify(terms);
    const probe =
      probes.get(key) ??
      new Probe(model, (program) => terms.map((term) => program.lower(model.laws.scalar(term))));
    probes.set(key, probe);
    return probe;
  }

  private evaluate({ terms, time }: Request, places?: readonly number[]): Float64Array[] {
    const population = this.population();
    const range: Range = places
      ? [places[0] ?? 0, (places.at(-1) ?? -1) + 1]
      : [0, population.count];
    const values = terms.map(() => new Float64Array(range[1] - range[0]));
    if (terms.length > 0) {
      this.probeFor(terms).read(population, { time, range }, (from, slices) =>
        slices.forEach((slice, at) => values[at].set(slice, from - range[0])),
      );
    }
    return places
      ? values.map((all) => Float64Array.from(places, (at) => all[at - range[0]]))
      : values;
  }

  /** Joins the arrays of all processes in new ones, on the first process or on all. */
  private collect(arrays: readonly Float64Array[], isForAll: boolean): Float64Array[] {
    const { crew } = this.model.domain;
    const counts = crew.gather(arrays[0].length);
    const total = counts.reduce((sum, count) => sum + count);
    const receives = (rank: number): boolean => isForAll || rank === 0;
    const others = [...counts.keys()].filter((rank) => rank !== crew.rank);
    return arrays.map((values) => {
      const whole = new Float64Array(receives(crew.rank) ? total : 0);
      const parts = parcels(whole, counts);
      if (receives(crew.rank)) parts[crew.rank].values.set(values);
      const outgoing = others.filter(receives).map((rank) => ({ rank, values }));
      crew.post(outgoing, receives(crew.rank) ? others.map((rank) => parts[rank]) : []).wait();
      return whole;
    });
  }
}
