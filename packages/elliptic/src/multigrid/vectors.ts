/** Linear algebra on the unknowns of a grid, in compiled kernels. */
import { RESULT, sizeOf, type Block } from '@lapse/grids/internal';
import type { ArrayView, Batch, Engine, Kernel, Routine, Storage } from '@lapse/kernels';
import { slabsOf, viewOf } from './program.js';

/** The interior values of some components of a block. */
export interface Vector {
  readonly storage: Storage;
  readonly components: readonly ArrayView[];
}

export interface Measures {
  /** With the vector given for that purpose. */
  readonly dot: number;
  readonly norm: number;
  readonly largest: number;
}

export const vectorIn = (block: Block, storage: Storage, slots: readonly number[]): Vector => ({
  storage,
  components: slots.map((slot) => viewOf(block, storage, slot)),
});

export class Vectors {
  private readonly routine: Routine;
  /** Three rows for each slab, which add up its rows; so sums do not depend on the threads. */
  private readonly totals: Storage;
  private readonly width: number;
  private readonly batches = new Map<string, Batch>();

  constructor(
    private readonly engine: Engine,
    kernel: Kernel,
    readonly block: Block,
  ) {
    const size = sizeOf(block.box);
    this.routine = engine.routine(kernel);
    this.width = size[0];
    const slabs = slabsOf({ routine: this.routine, size, arrays: {} });
    this.totals = engine.allocate(3 * this.width * slabs.length);
  }

  /** A vector of zeros. */
  create(): Vector {
    const { engine, block } = this;
    const slots = Array.from({ length: block.components }, (_, slot) => slot);
    return vectorIn(block, engine.allocate(block.length), slots);
  }

  /** Sets `result` to a x + b y. Any of the vectors may be the same. */
  combine(result: Vector, a: number, x: Vector, b = 0, y = x, against = x): Measures {
    const { width } = this;
    const totals = this.totals.values.fill(0);
    this.routine.set({ a, b });
    this.batchFor({ [RESULT]: result, x, y, against }).run();
    let [dot, square, largest] = [0, 0, 0];
    for (let row = 0; row < totals.length; row += 3 * width) {
      for (let at = row; at < row + width; at++) {
        dot += totals[at];
        square += totals[at + width];
        largest = Math.max(largest, totals[at + 2 * width]);
      }
    }
    return { dot, norm: Math.sqrt(square), largest };
  }

  private batchFor(vectors: Record<string, Vector>): Batch {
    const { routine, width, block } = this;
    const named = Object.entries(vectors);
    const key = named.map(([, { storage }]) => storage.address).join();
    const known = this.batches.get(key);
    if (known) return known;
    const slabs = vectors.x.components.map((_, n) => {
      const arrays = Object.fromEntries(named.map(([name, each]) => [name, each.components[n]]));
      return slabsOf({ routine, size: sizeOf(block.box), arrays });
    });
    const jobs = slabs[0].map((_, slab) => {
      const strides = [width, 1, 0, 0] as const;
      const totals = { storage: this.totals, start: 3 * width * slab, strides };
      return slabs.map((calls) => ({ ...calls[slab], arrays: { ...calls[slab].arrays, totals } }));
    });
    const batch = this.engine.batch(jobs);
    this.batches.set(key, batch);
    return batch;
  }
}
