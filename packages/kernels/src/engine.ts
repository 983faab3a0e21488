/** What a grid needs from the machine: memory, compiled kernels and threads to run them. */
import type { Kernel, Strides, Triple } from './kernel.js';

/** Zeroed memory that kernels on every thread can reach, aligned to a cache line. */
export interface Storage {
  readonly values: Float64Array;
  /** In bytes, in the back end's address space. */
  readonly address: number;
  free(): void;
}

/** An array as a kernel sees it; `start` is component 0 at the first point of the box. */
export interface ArrayView {
  readonly storage: Storage;
  readonly start: number;
  readonly strides: Strides;
}

export type Scalars = Readonly<Record<string, number>>;

/** A compiled kernel with its own values for the scalars. */
export interface Routine {
  /** Changes some scalars for all later runs of calls to this routine. */
  set(scalars: Scalars): void;
  /** Floating-point operations per point, with the scalars as they are. */
  operations(): number;
  free(): void;
}

export interface Call {
  readonly routine: Routine;
  readonly size: Triple;
  /** The `POSITION` of the first point. */
  readonly origin?: Triple;
  readonly arrays: Readonly<Record<string, ArrayView>>;
}

/** Calls that run in order on one thread. */
export type Job = readonly Call[];

/** Jobs that may run at the same time, prepared once and run many times. */
export interface Batch {
  /** Returns when all jobs are done: false if a watched pass wrote a value that is not finite. */
  run(): boolean;
  free(): void;
}

export interface Engine {
  readonly backend: string;
  readonly threads: number;
  /** The most bytes that can be allocated. */
  readonly capacity: number;
  allocate(length: number): Storage;
  /** Compiles kernels side by side, so that `routine` finds them ready. It is never required. */
  prepare(kernels: readonly Kernel[]): Promise<void>;
  routine(kernel: Kernel, scalars?: Scalars): Routine;
  batch(jobs: readonly Job[]): Batch;
  /** Stops the threads and releases all memory. */
  close(): Promise<void>;
}

/** Runs jobs that are needed only once. */
export function runOnce(engine: Engine, jobs: readonly Job[]): boolean {
  const batch = engine.batch(jobs);
  try {
    return batch.run();
  } finally {
    batch.free();
  }
}
