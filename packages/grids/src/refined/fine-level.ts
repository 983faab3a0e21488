import type { Stage } from '@lapse/core';
import type { Job, Routine, Scalars } from '@lapse/kernels';
import { sizeOf, type Box } from '../blocks/box.js';
import type { StageKernels } from '../blocks/stage-kernels.js';
import { Level, type Arrangement, type LevelPatch, type Site } from './level.js';

/** It has no boundary. Copies within a process are made together with the ghosts from the coarser level. */
export class FineLevel extends Level {
  constructor(
    site: Site,
    arrangement: Arrangement,
    private readonly kernels: StageKernels,
    private readonly routine: Routine,
  ) {
    super(site, arrangement);
  }

  protected set(scalars: Scalars): void {
    this.routine.set(scalars);
  }

  protected advance(stage: Stage, { block, registers }: LevelPatch, tile: Box): Job {
    const views = Object.entries(this.kernels.registersFor(stage)).map(([name, at]) => [
      name,
      block.view(registers[at], tile.lower),
    ]);
    const arrays = Object.fromEntries(views);
    return [{ routine: this.routine, size: sizeOf(tile), origin: tile.lower, arrays }];
  }

  protected reflections(): Job[][] {
    return [];
  }

  protected closing(): Job[][] {
    return [];
  }
}
