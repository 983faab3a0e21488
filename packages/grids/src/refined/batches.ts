import type { Batch, Engine, Job } from '@lapse/kernels';

/** Work that is planned when it is first needed, and run many times. */
export class Batches {
  private readonly known = new Map<string, Batch[]>();

  constructor(private readonly engine: Engine) {}

  /** False if a value that is not finite was written. `pause` is called before each batch. */
  run(key: string, plan: () => Job[][], pause?: () => void): boolean {
    let batches = this.known.get(key);
    if (!batches) this.known.set(key, (batches = plan().map((jobs) => this.engine.batch(jobs))));
    let isFinite = true;
    for (const batch of batches) {
      pause?.();
      isFinite = batch.run() && isFinite;
    }
    return isFinite;
  }

  clear(): void {
    for (const batches of this.known.values()) batches.forEach((batch) => batch.free());
    this.known.clear();
  }
}
