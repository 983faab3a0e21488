/** A complex number is `[re, im]`; something that was looked for and is absent is `null`. */
export type Value = number | string | boolean | null | readonly Value[];
export type Results = Record<string, Value>;

/** What an analysis has measured so far. */
export interface Series {
  readonly times: number[];
  /** The number of steps taken by each of those times. */
  readonly steps?: number[];
  readonly values: Value[];
}

export interface Performance {
  readonly backend: string;
  readonly threads: number;
  /** Only if there were several, each with that many threads. */
  readonly processes?: number;
  readonly points: number;
  readonly steps: number;
  /** Interior points advanced through a whole step, per second of stepping by the wall clock. */
  readonly updates_per_second: number;
}

export interface Outcome {
  /** `stopped` means interrupted from outside, before the task was done. */
  readonly status: 'completed' | 'stopped';
  readonly results: Results;
  /** Why the task ended early, if it did. */
  readonly reason?: string;
  readonly performance?: Performance;
}

/** An outcome as the host has judged it, after the task is over. */
export interface Verdict {
  readonly status: Outcome['status'] | 'failed';
  readonly reason?: string;
  readonly results: Results;
  readonly expectations: readonly {
    readonly name: string;
    readonly computed: Value;
    readonly expected: string;
    readonly met: boolean;
    readonly source?: string;
  }[];
  readonly performance: Partial<Performance> & {
    readonly seconds?: number;
    readonly peak_memory_bytes?: number;
  };
}
