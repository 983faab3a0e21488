/** The memory of one species: a copy of the moving columns for each register, and one of the fixed. */
import type { ArrayView, Batch, Call, Engine, Job, Storage } from '@lapse/kernels';
import { FIXED, MOVING } from './program.js';
import { plainName, type Columns, type Laws } from './species.js';

/** The particles from the first number up to the second. */
export type Range = readonly [from: number, to: number];

const LEAST_CHUNK = 8192;
const MOST_CHUNKS = 32;

export class Population {
  count = 0;
  readonly registers: Storage[];
  private readonly fixed: Storage;
  private readonly pitch: number;
  private readonly batches = new Map<string, Batch>();

  constructor(
    private readonly engine: Engine,
    private readonly laws: Laws,
    readonly capacity: number,
    registers: number,
  ) {
    // An odd number of cache lines, so that the columns do not compete for one set of the cache.
    this.pitch = 8 * (2 * Math.ceil(capacity / 16) + 1);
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

  /** Even pieces of at least `least` particles. The number of threads has no part in them. */
  chunks(least = 0): Range[] {
    const { count } = this;
    const fitting = Math.floor(count / Math.max(least, LEAST_CHUNK));
    const length = Math.max(1, Math.min(MOST_CHUNKS, fitting));
    const edge = (n: number): number => Math.round((n * count) / length);
    return Array.from({ length }, (_, n) => [edge(n), edge(n + 1)]);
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
    const starts = new Int32Array(limit + 1);
    for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) starts[keys[at] + 1]++;
    for (let key = 0; key < limit; key++) starts[key + 1] += starts[key];
    this.count = starts[limit];
    for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) keys[at] = starts[keys[at]]++;
    const spare = this.column(this.registers[1], 0).subarray(0, this.count);
    for (const column of Object.values(this.columns(keys.length))) {
      scatter(column, keys, spare);
      column.set(spare);
    }
    this.forgetPlans();
  }

  private column({ values }: Storage, at: number): Float64Array {
    return values.subarray(at * this.pitch, (at + 1) * this.pitch);
  }
}

function scatter(from: Float64Array, places: Int32Array, to: Float64Array): void {
  for (let at = 0; at < places.length; at++) if (places[at] >= 0) to[places[at]] = from[at];
}
