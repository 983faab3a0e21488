/** The memory of one species: a copy of the moving columns for each register, and one of the fixed. */
import { recycling, type Box } from '@lapse/grids/internal';
import type { ArrayView, Call, Job, Storage } from '@lapse/kernels';
import type { Chunk } from './division.js';
import { Layout } from './layout.js';
import { FIXED, MOVING, type Model } from './program.js';
import { plainName, type Columns } from './species.js';

export class Population {
  layout: Layout;
  readonly registers: Storage[];
  private readonly fixed: Storage;
  private readonly pitch: number;
  /** For the tables, which each layout makes anew. */
  private readonly engine: ReturnType<typeof recycling>;

  constructor(
    private readonly model: Model,
    readonly capacity: number,
    registers: number,
  ) {
    const { grid, laws } = model;
    // An odd number of cache lines, so that the columns do not compete for one set of the cache.
    this.pitch = 8 * (2 * Math.ceil(capacity / 16) + 1);
    const allocate = (columns: number): Storage => grid.engine.allocate(columns * this.pitch);
    this.registers = Array.from({ length: registers }, () => allocate(laws.moving.length));
    this.fixed = allocate(laws.fixed.length);
    this.engine = recycling(grid.engine);
    this.layout = new Layout(grid, []);
  }

  columns(length = this.layout.count): Columns {
    const named = (names: readonly string[], { values }: Storage): [string, Float64Array][] =>
      names.map((name, at) => [
        plainName(name),
        values.subarray(at * this.pitch, at * this.pitch + length),
      ]);
    const { moving, fixed } = this.model.laws;
    return Object.fromEntries([...named(moving, this.registers[0]), ...named(fixed, this.fixed)]);
  }

  /** Room for three columns, between steps. */
  get spare(): Float64Array {
    return this.registers[1].values;
  }

  view(register: number, from: number): ArrayView {
    return { storage: this.registers[register], start: from, strides: [this.pitch, 1, 0, 0] };
  }

  /** What every kernel reads. */
  arrays(register: number, from: number): Call['arrays'] {
    const moving = this.view(register, from);
    return { [MOVING]: moving, [FIXED]: { ...moving, storage: this.fixed } };
  }

  /** Runs jobs that are planned once for each layout and each arrangement of the registers. */
  run(name: string, plan: () => Job[]): boolean {
    const { layout, registers } = this;
    return layout.once(this, () => layout.runner())(`${name} ${registers[0].address}`, plan);
  }

  layOut(chunks: readonly Chunk[], windows?: readonly Box[]): void {
    this.layout.free();
    this.layout = new Layout({ engine: this.engine, crew: this.model.grid.crew }, chunks, windows);
  }

  free(): void {
    for (const each of [this.layout, this.fixed, ...this.registers]) each.free();
    this.engine.release();
  }
}
