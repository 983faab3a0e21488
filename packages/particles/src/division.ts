/**
 * The particles of a species form one sequence, sorted by tile and cut into chunks. Sums run over each
 * chunk and then over the chunks, and a process holds whole chunks, so no result depends on the number
 * of threads or processes.
 */
import type { Model } from './program.js';

/** The particles from the first number up to the second. */
export type Range = readonly [from: number, to: number];

/** Particles that were in one tile when they were last sorted. */
export interface Cohort {
  readonly tile: number;
  readonly count: number;
}

export interface Chunk extends Cohort {
  /** The process that holds it. */
  readonly rank: number;
}

const LEAST_CHUNK = 8192;
/** A process keeps the particles of its own tiles until it has this many times its share. */
const TOLERATED_LOAD = 1.2;

export const totalOf = (chunks: readonly { count: number }[]): number =>
  chunks.reduce((total, { count }) => total + count, 0);

/** The process that holds the middle of a tile; none if all hold the whole grid. */
export function homeOf({ grid, tiling }: Model, tile: number): number | undefined {
  const middle = tiling.middleOf(tile);
  return grid.pieces?.findIndex(({ lower, upper }) =>
    middle.every((at, a) => lower[a] <= at && at < upper[a]),
  );
}

export class Division {
  /** The most particles that this process ever holds. */
  readonly capacity: number;

  constructor(
    private readonly model: Model,
    wholeCapacity: number,
  ) {
    const share = Math.ceil((TOLERATED_LOAD * wholeCapacity) / model.grid.crew.size);
    this.capacity = Math.min(wholeCapacity, share + 2 * this.chunkLength(wholeCapacity));
  }

  /** For each process, an even part of particles that are not sorted yet. */
  evenParts(total: number): Chunk[] {
    const { size } = this.model.grid.crew;
    const edge = (n: number): number => Math.ceil((n * total) / size);
    return Array.from({ length: size }, (_, rank) => ({
      tile: 0,
      count: edge(rank + 1) - edge(rank),
      rank,
    }));
  }

  /** Cuts the particles of each tile into even parts. */
  cut(tiles: readonly Cohort[]): Cohort[] {
    const least = this.chunkLength(totalOf(tiles));
    return tiles.flatMap(({ tile, count }) => {
      const length = Math.max(1, Math.floor(count / least));
      const edge = (n: number): number => Math.round((n * count) / length);
      return Array.from({ length }, (_, n) => ({ tile, count: edge(n + 1) - edge(n) }));
    });
  }

  /** Matter often lies within one piece of the grid, so the others take what is too much for its process. */
  assign(chunks: readonly Cohort[]): Chunk[] {
    const loads = new Array<number>(this.model.grid.crew.size).fill(0);
    const share = totalOf(chunks) / loads.length;
    const homes = chunks.map(({ tile, count }) => {
      const home = homeOf(this.model, tile);
      if (home === undefined || loads[home] + count / 2 > TOLERATED_LOAD * share) return undefined;
      loads[home] += count;
      return home;
    });
    // A helper takes consecutive chunks, which read the same points.
    let helper = loads.indexOf(Math.min(...loads));
    return chunks.map(({ tile, count }, at) => {
      if (homes[at] !== undefined) return { tile, count, rank: homes[at] };
      if (loads[helper] + count / 2 > share) helper = loads.indexOf(Math.min(...loads));
      loads[helper] += count;
      return { tile, count, rank: helper };
    });
  }

  /** Long enough that the table of a chunk costs little beside its particles, and that chunks are few. */
  private chunkLength(total: number): number {
    return Math.max(LEAST_CHUNK, 2 * this.model.tiling.points, Math.ceil(16 * Math.sqrt(total)));
  }
}
