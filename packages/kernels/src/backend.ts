/** The part of an engine that differs between native code and WebAssembly. */
import type { Storage } from './engine.js';
import type { Schedule } from './schedule.js';

/** Runs one job of the batch at an address; false if it wrote a value that is not finite. */
export type JobRunner = (batch: number, job: number) => boolean;

export interface Backend {
  readonly name: string;
  /** Doubles in a vector. */
  readonly lanes: number;
  readonly capacity: number;
  allocate(length: number): Storage;
  prepare(schedule: Schedule): Promise<void>;
  /** Returns the number by which call records name the code. */
  load(schedule: Schedule): number;
  readonly runJob: JobRunner;
  close(): void;
}

/** Doubles on both sides of each allocation: a vector may read past the end of a row. */
export const GUARD = 32;
export const CACHE_LINE = 64;

/** Runs the jobs 0 … count − 1 of a batch, perhaps on several threads. */
export interface Dispatcher {
  readonly threads: number;
  dispatch(batch: number, count: number): boolean;
  close(): Promise<void>;
}

export function serialDispatcher(runJob: JobRunner): Dispatcher {
  return {
    threads: 1,
    dispatch(batch, count) {
      let finite = true;
      for (let job = 0; job < count; job++) finite = runJob(batch, job) && finite;
      return finite;
    },
    close: async () => {},
  };
}
