/** The shared counters through which threads take jobs. No message is sent while stepping. */
import type { JobRunner } from '../backend.js';

const [UNCLAIMED, UNFINISHED, COUNT, OUTCOME] = [0, 16, 32, 33];
const BATCH_BYTE = 192;
const [NOT_FINITE, CRASHED] = [1, 2];

/** Stages follow each other closely, so a thread looks this many times before it sleeps. */
const SPINS = 10_000;

export class JobBoard {
  private readonly counters: Int32Array;
  private readonly batch: Float64Array;

  constructor(readonly buffer = new SharedArrayBuffer(256)) {
    this.counters = new Int32Array(buffer);
    this.batch = new Float64Array(buffer, BATCH_BYTE, 1);
  }

  /** Offers a batch, works on it too, and returns when all its jobs are done. */
  dispatch(batch: number, count: number, runJob: JobRunner): boolean {
    const { counters } = this;
    this.batch[0] = batch;
    counters[COUNT] = count;
    counters[OUTCOME] = 0;
    Atomics.store(counters, UNFINISHED, count);
    Atomics.store(counters, UNCLAIMED, count);
    Atomics.notify(counters, UNCLAIMED);
    this.work(runJob);
    for (let left; (left = Atomics.load(counters, UNFINISHED)) > 0;)
      this.awaitChange(UNFINISHED, left);
    const outcome = Atomics.load(counters, OUTCOME);
    if (outcome & CRASHED) throw new Error('a kernel failed on a worker thread');
    return outcome === 0;
  }

  /** The life of a worker thread. */
  serve(runJob: JobRunner): never {
    for (;;) {
      this.awaitChange(UNCLAIMED, 0);
      this.work(runJob);
    }
  }

  private work(runJob: JobRunner): void {
    const { counters } = this;
    for (let left; (left = Atomics.load(counters, UNCLAIMED)) > 0;) {
      if (Atomics.compareExchange(counters, UNCLAIMED, left, left - 1) !== left) continue;
      // The batch is read after the claim, when it can no longer be replaced.
      let outcome = CRASHED;
      try {
        outcome = runJob(this.batch[0], counters[COUNT] - left) ? 0 : NOT_FINITE;
      } finally {
        if (outcome) Atomics.or(counters, OUTCOME, outcome);
        if (Atomics.sub(counters, UNFINISHED, 1) === 1) Atomics.notify(counters, UNFINISHED);
      }
    }
  }

  private awaitChange(counter: number, value: number): void {
    for (let spin = 0; spin < SPINS; spin++) {
      if (Atomics.load(this.counters, counter) !== value) return;
    }
    Atomics.wait(this.counters, counter, value);
  }
}
