/** Finds where the particles are on the grid. */
import { triple, type Box } from '@lapse/grids/internal';
import type { Population } from './population.js';
import { Probe } from './probe.js';
import type { Model } from './program.js';

/** For each particle of this process. One that is beyond the grid has the nearest cell. */
export interface Places {
  readonly tiles: Int32Array;
  /** Counted within the tile. */
  readonly cells: Uint16Array;
  /** 1 on the grid, and 0 beyond its faces. */
  readonly inside: Uint8Array;
}

/** The least and the greatest of some indices. With a period, each counts as its image nearest to `middle`. */
function extremes(indices: Float64Array, middle: number, period: number): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let n = 0; n < indices.length; n++) {
    const at = period
      ? indices[n] - period * Math.round((indices[n] - middle) / period)
      : indices[n];
    if (at < least) least = at;
    if (at > most) most = at;
  }
  return [least, most];
}

export class Survey {
  private readonly probe: Probe;

  constructor(private readonly model: Model) {
    this.probe = new Probe(model, ({ place: { index, inside } }) => [
      ...index,
      ...model.tiling.locate(index),
      inside,
    ]);
  }

  places(population: Population): Places {
    const { count } = population.layout;
    const places = {
      tiles: new Int32Array(count),
      cells: new Uint16Array(count),
      inside: new Uint8Array(count),
    };
    this.probe.read(population, { time: 0 }, (values, from) =>
      Object.values(places).forEach((column, at) => column.set(values[3 + at], from)),
    );
    return places;
  }

  /** Gives each chunk a window that holds its particles in a register, and its former window. */
  frame(population: Population, register: number): void {
    const { tiling, lattice } = this.model;
    const { layout } = population;
    const periods = triple((a) => (lattice.isPeriodic(a) ? lattice.box.upper[a] : 0));
    const boxes = layout.own.map(({ number }): Box[] => layout.windows.slice(number, number + 1));
    this.probe.read(population, { time: 0, register }, (index, _, chunk) => {
      const middle = tiling.middleOf(layout.own[chunk].tile);
      const ends = periods.map((period, a) => extremes(index[a], middle[a], period));
      const cells = { lower: triple((a) => ends[a][0]), upper: triple((a) => ends[a][1] + 1) };
      boxes[chunk].push(tiling.windowAround(cells));
    });
    population.layOut(layout.chunks, layout.joined(boxes.map((own) => tiling.hullOf(own))));
  }
}
