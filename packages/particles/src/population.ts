/** The memory of one species: a copy of the moving columns for each register, and one of the fixed. */
import type { ArrayView, Batch, Call, Engine, Job, Storage } from '@lapse/kernels';
import type { Division, Range } from './division.js';
import { FIXED, MOVING } from './program.js';
import { Migration, placeByKey, scatter } from './sorting.js';
import { plainName, type Columns, type Laws } from './species.js';

export class Population {
  /** On this process, and on all. */
  count = 0;
  total = 0;
  readonly registers: Storage[];
  private readonly fixed: Storage;
  private readonly pitch: number;
  private readonly batches = new Map<string, Batch>();

  constructor(
    private readonly engine: Engine,
    private readonly laws: Laws,
    readonly division: Division,
    registers: number,
  ) {
    // An odd number of cache lines, so that the columns do not compete for one set of the cache.
    this.pitch = 8 * (2 * Math.ceil(division.capacity / 16) + 1);
    const allocate = (columns: number): Storage => engine.allocate(columns * this.pitch);
    this.registers = Array.from({ length: registers }, () => allocate(laws.moving.length));
    this.fixed = allocate(laws.fixed.length);
  }

  columns(length = this.count): Columns {
    const named = (names: readonly string[], storage: Storage): [string, Float64Array][] =>
      names.map((name, at) => [plainName(name), this.column(storage, at).subarray(0, length)]);
    const { moving, fixed } = this.laws;
    return Object.fromEntries([...named(moving, this.registers[0]), ...named(fixed, this.fixed)]);
  }

  /** Valid once the particles have been sorted. */
  chunks(): Range[] {
    return this.division.chunks(this.total);
  }

  view(register: number, from: number): ArrayView {
    return { storage: this.registers[register], start: from, strides: [this.pitch, 1, 0, 0] };
  }

  /** What every kernel reads. */
  arrays(register: number, from: number): Call['arrays'] {
    const moving = this.view(register, from);
    return { [MOVING]: moving, [FIXED]: { ...moving, storage: this.fixed } };
  }

  /** Runs jobs that are planned once for each arrangement of the registers, until `forgetPlans`. */
  run(name: string, plan: () => Job[]): boolean {
    const key = `${name} ${this.registers[0].address}`;
    const batch = this.batches.get(key) ?? this.engine.batch(plan());
    this.batches.set(key, batch);
    return batch.run();
  }

  forgetPlans(): void {
    for (const batch of this.batches.values()) batch.free();
    this.batches.clear();
  }

  free(): void {
    this.forgetPlans();
    for (const storage of [this.fixed, ...this.registers]) storage.free();
  }

  /**
   * Between steps, orders the particles by keys below `limit` and drops those with a negative one.
   * Equal keys keep their order. It overwrites the keys.
   */
  sort(keys: Int32Array, limit: number): void {
    const { division } = this;
    const { count, runs } = placeByKey(keys, limit);
    const migration = division.crew.size > 1 ? new Migration(division, runs, limit) : undefined;
    this.total = migration?.total ?? count;
    this.count = migration?.places.length ?? count;
    const spare = this.column(this.registers[1], 0);
    for (const column of Object.values(this.columns(division.capacity))) {
      scatter(column, keys, spare);
      migration?.carry(spare, column);
      column.set(spare.subarray(0, this.count));
    }
    this.forgetPlans();
  }

  private column({ values }: Storage, at: number): Float64Array {
    return values.subarray(at * this.pitch, (at + 1) * this.pitch);
  }
}
