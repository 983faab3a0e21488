/** Copies particles out for analyses, outputs and checkpoints, from whichever processes hold them. */
import type { LongArray } from '@lapse/core';
import { totalOf, type Range } from './division.js';
import type { Population } from './population.js';
import { Probe } from './probe.js';
import type { Model } from './program.js';
import { collect, type Holdings } from './sequence.js';
import { NUMBER } from './species.js';

export interface Sample<Values extends LongArray = Float64Array> {
  /** What the particles carry, with the `number` of each. Their order changes as they move. */
  readonly columns: Readonly<Record<string, Values>>;
  /** One array for each term. */
  readonly values: readonly Values[];
}

interface Request {
  readonly terms: readonly string[];
  readonly time: number;
  readonly numbers?: Range;
}

/** This process's part of a sample: the columns, and then the terms. */
interface Selection {
  readonly holdings: Holdings;
  readonly arrays: readonly Float64Array[];
}

/** The places of the particles whose numbers lie in a range. */
function placesOf(numbers: Float64Array, [first, end]: Range, [from, to]: Range): number[] {
  const places: number[] = [];
  for (let at = first; at < end; at++) if (numbers[at] >= from && numbers[at] < to) places.push(at);
  return places;
}

export const copyOf = (array: LongArray): Float64Array => array.subarray(0, array.length);

export const copiesOf = (
  arrays: Readonly<Record<string, LongArray>>,
): Record<string, Float64Array> =>
  Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, copyOf(array)]));

export class Sampler {
  private readonly select: (request: Request) => void;
  private readonly fetch: (wanted: { array: number; range: Range }) => Float64Array;
  private readonly probes = new Map<string, Probe>();
  private selection: Selection = { holdings: [], arrays: [] };

  constructor(
    private readonly model: Model,
    private readonly population: () => Population,
  ) {
    const { crew } = model.grid;
    this.select = crew.jointly(
      (request: Request) => void (this.selection = this.selected(request)),
    );
    this.fetch = crew.jointly(({ array, range }, isForAll) => {
      const { holdings, arrays } = this.selection;
      return collect(crew, { holdings, values: arrays[array] }, range, isForAll);
    });
  }

  /** The arrays are to be read before the particles move, and before the next request. */
  open(request: Request): Sample<LongArray> {
    this.select(request);
    const names = Object.keys(this.population().columns());
    const length = totalOf(this.selection.holdings);
    const arrays = this.selection.arrays.map((_, array): LongArray => ({
      length,
      subarray: (start, end) => this.fetch({ array, range: [start, Math.min(end, length)] }),
    }));
    return {
      columns: Object.fromEntries(names.map((name, at) => [name, arrays[at]])),
      values: arrays.slice(names.length),
    };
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

  private selected(request: Request): Selection {
    const population = this.population();
    const [{ layout }, columns, { numbers }] = [population, population.columns(), request];
    if (!numbers) {
      const values = this.evaluate(request, [0, layout.count]);
      return { holdings: layout.chunks, arrays: [...Object.values(columns), ...values] };
    }
    const byChunk = layout.own.map(({ from, count }) =>
      placesOf(columns[NUMBER], [from, from + count], numbers),
    );
    const places = byChunk.flat();
    const first = places[0] ?? 0;
    const values = this.evaluate(request, [first, (places.at(-1) ?? -1) + 1]);
    const counts = layout.joined(byChunk.map(({ length }) => length));
    return {
      holdings: layout.chunks.map(({ rank }, at) => ({ rank, count: counts[at] })),
      arrays: [
        ...Object.values(columns).map((column) => Float64Array.from(places, (at) => column[at])),
        ...values.map((each) => Float64Array.from(places, (at) => each[at - first])),
      ],
    };
  }

  private evaluate({ terms, time }: Request, range: Range): Float64Array[] {
    const values = terms.map(() => new Float64Array(range[1] - range[0]));
    if (terms.length > 0) {
      this.probeFor(terms).read(this.population(), { time, range }, (slices, from) =>
        slices.forEach((slice, at) => values[at].set(slice, from - range[0])),
      );
    }
    return values;
  }
}
