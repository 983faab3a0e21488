/** Where the particles are held and which points they reach, with the memory and the plans that depend on that. */
import type { Box, Portion } from '@lapse/grids/internal';
import type { Job, Storage } from '@lapse/kernels';
import { totalOf, type Chunk } from './division.js';

/** A chunk in this process's memory. */
export interface Held extends Chunk {
  /** Its place among the chunks of all processes. */
  readonly number: number;
  /** The place of its first particle in the columns. */
  readonly from: number;
}

/** Doubles in a cache line. */
const LINE = 8;

/** The first particle and the count of a chunk's head, and of the rest, whose vectors straddle no cache line. */
export function alignedParts({ from, count }: Held): [from: number, count: number][] {
  const head = Math.min(count, (LINE - (from % LINE)) % LINE);
  return [
    [from, head],
    [from + head, count - head],
  ];
}

export class Layout {
  readonly own: readonly Held[];
  /** The particles on this process. */
  readonly count: number;
  private readonly known = new Map<unknown, unknown>();
  private readonly resources: { free(): void }[] = [];

  constructor(
    private readonly grid: Pick<Portion, 'engine' | 'crew'>,
    /** Those of all processes. */
    readonly chunks: readonly Chunk[],
    /** For each chunk, a box with the corners of its particles' cells. Only then can kernels read the grid. */
    readonly windows: readonly Box[] = [],
  ) {
    let end = 0;
    this.own = chunks.flatMap((chunk, number) =>
      chunk.rank === grid.crew.rank
        ? { ...chunk, number, from: (end += chunk.count) - chunk.count }
        : [],
    );
    this.count = totalOf(this.own);
  }

  allocate(length: number): Storage {
    return this.kept(this.grid.engine.allocate(length));
  }

  once<Plan>(key: unknown, make: () => Plan): Plan {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as Plan;
  }

  /** Gives a way to run jobs that are planned once for each key. */
  runner(): (key: string | number, plan: () => Job[]) => boolean {
    const batches = new Map<string | number, { run(): boolean }>();
    return (key, plan) => {
      const batch = batches.get(key) ?? this.kept(this.grid.engine.batch(plan()));
      batches.set(key, batch);
      return batch.run();
    };
  }

  /** From an item for each chunk of this process, gives one for each chunk of all. */
  joined<Item>(own: readonly Item[]): Item[] {
    const all = this.grid.crew.gather(own);
    const taken = all.map(() => 0);
    return this.chunks.map(({ rank }) => all[rank][taken[rank]++]);
  }

  free(): void {
    for (const resource of this.resources) resource.free();
  }

  private kept<Resource extends { free(): void }>(resource: Resource): Resource {
    this.resources.push(resource);
    return resource;
  }
}
