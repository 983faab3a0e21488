import type { Stage } from '@lapse/core';
import type { Engine, Scalars, Storage } from '@lapse/kernels';

/** Another grid around a box, which takes each stage with it and supplies its ghosts. */
export interface Surroundings {
  /** `registers` is the box's own list, whose entries change places after each step. */
  open(engine: Engine, registers: readonly Storage[]): void;
  /** Called just before the box takes the stage. */
  stage(stage: Stage, scalars: Scalars): void;
}
