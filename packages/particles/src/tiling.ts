/** Divides the cells into tiles. They depend on the grid alone, and not on how processes share it. */
import { sizeOf, triple, type Box } from '@lapse/grids/internal';
import type { Triple } from '@lapse/kernels';
import { call, linear, multiply, subtract, type Expr } from '@lapse/tensor';
import { quotient, type Lattice } from './placement.js';

/** The most cells of a tile. Processes cut the grid along y and z only. */
const LONGEST: Triple = [32, 16, 16];
/** The cells that a window has to spare on each side. */
const MARGIN = 3;

export class Tiling {
  readonly tiles: number;
  /** Those of one tile. */
  readonly cells: number;
  /** Those of the window around a full tile. */
  readonly points: number;
  private readonly counts: Triple;
  private readonly edges: Triple;

  constructor(private readonly lattice: Lattice) {
    const { upper } = lattice.mesh.whole;
    const product = (factors: Triple): number => factors[0] * factors[1] * factors[2];
    const size = sizeOf(lattice.box);
    this.counts = triple((a) => Math.ceil(upper[a] / LONGEST[a]));
    this.edges = triple((a) => Math.ceil(upper[a] / this.counts[a]));
    this.tiles = product(this.counts);
    this.cells = product(this.edges);
    this.points = product(triple((a) => Math.min(size[a], this.edges[a] + 1 + 2 * MARGIN)));
  }

  /** The number of a cell's tile, and its own number in that. */
  locate(index: readonly Expr[]): [tile: Expr, cell: Expr] {
    const { counts, edges } = this;
    const number = ([nx, ny]: Triple, [i, j, k]: readonly Expr[]): Expr =>
      linear([
        [1, i],
        [nx, j],
        [nx * ny, k],
      ]);
    const cells = index.map((at) => call('less', at, 0, 0, at));
    const tiles = cells.map((at, a) => quotient(at, edges[a]));
    const within = cells.map((at, a) => subtract(at, multiply(edges[a], tiles[a])));
    return [number(counts, tiles), number(edges, within)];
  }

  /** A point of the grid in the middle of a tile. */
  middleOf(tile: number): Triple {
    const { counts, edges, lattice } = this;
    const places = [tile, tile / counts[0], tile / (counts[0] * counts[1])];
    return triple((a) => {
      const middle = Math.floor(((Math.floor(places[a]) % counts[a]) + 0.5) * edges[a]);
      return Math.min(middle, lattice.mesh.whole.upper[a] - 1);
    });
  }

  /** The corners of some cells, with a margin. */
  windowAround({ lower, upper }: Box): Box {
    return this.clipped({
      lower: triple((a) => lower[a] - MARGIN),
      upper: triple((a) => upper[a] + 1 + MARGIN),
    });
  }

  /** The least box that holds some others, and no point twice. */
  hullOf(boxes: readonly Box[]): Box {
    return this.clipped({
      lower: triple((a) => Math.min(...boxes.map(({ lower }) => lower[a]))),
      upper: triple((a) => Math.max(...boxes.map(({ upper }) => upper[a]))),
    });
  }

  private clipped({ lower, upper }: Box): Box {
    const { lattice } = this;
    const all = lattice.box;
    const ranges = [0, 1, 2].map((a) => {
      if (!lattice.isPeriodic(a))
        return [Math.max(lower[a], all.lower[a]), Math.min(upper[a], all.upper[a])];
      return upper[a] - lower[a] < all.upper[a] ? [lower[a], upper[a]] : [0, all.upper[a]];
    });
    return { lower: triple((a) => ranges[a][0]), upper: triple((a) => ranges[a][1]) };
  }
}
