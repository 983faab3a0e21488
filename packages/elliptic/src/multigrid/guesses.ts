/** First guesses for the solve after a stage, from what the same stage changed in earlier steps. */
import type { SavedState, Stage } from '@lapse/core';
import type { Vector, Vectors } from './vectors.js';

/** The steps remembered. With two, a guess is off by the third power of the time step. */
export const REMEMBERED = 2;

export class Guesses {
  /** The solution before the stage. */
  readonly latest: Vector;
  private readonly expected: Vector;
  private readonly stages: Stage[] = [];
  /** For each stage, its changes divided by the time step, the newest first. */
  private changes: Vector[][] = [];

  constructor(private readonly vectors: Vectors) {
    this.latest = vectors.create();
    this.expected = vectors.create();
  }

  /** The place of a stage in the step. */
  indexOf(stage: Stage): number {
    if (!this.stages.includes(stage)) this.stages.push(stage);
    return this.stages.indexOf(stage);
  }

  predict(unknowns: Vector, stage: Stage, step: number): void {
    const { vectors, latest, expected } = this;
    const [last, older] = this.changes[this.indexOf(stage)] ?? [];
    if (older) vectors.combine(expected, 2, last, -1, older);
    vectors.combine(unknowns, 1, latest, last ? step : 0, older ? expected : last);
  }

  record(unknowns: Vector, stage: Stage, step: number): void {
    const own = (this.changes[this.indexOf(stage)] ??= []);
    const [change = this.vectors.create()] = own.splice(REMEMBERED - 1);
    this.vectors.combine(change, 1 / step, unknowns, -1 / step, this.latest);
    own.unshift(change);
  }

  save(): SavedState {
    const { block } = this.vectors;
    return Object.fromEntries(
      this.changes.flatMap((own, stage) =>
        own.map(({ storage }, age) => [`change${stage}.${age}`, block.read(storage)]),
      ),
    );
  }

  /** Forgets what is not among the saved arrays. */
  restore(saved: SavedState): void {
    const spare = this.changes.flat();
    this.changes = [];
    for (let stage = 0; saved[`change${stage}.0`]; stage++) {
      const own: Vector[] = (this.changes[stage] = []);
      for (let values; (values = saved[`change${stage}.${own.length}`]);) {
        const change = spare.pop() ?? this.vectors.create();
        this.vectors.block.write(change.storage, values);
        own.push(change);
      }
    }
  }
}
