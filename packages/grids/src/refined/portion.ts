import type { Call, Engine, Kernel, Storage } from '@lapse/kernels';
import { tiles, type Box } from '../blocks/box.js';
import type { Crew } from '../split/crew.js';
import type { Portion } from '../split/portion.js';
import type { Mesh } from '../uniform/mesh.js';
import { Batches } from './batches.js';
import type { Hierarchy } from './hierarchy.js';
import type { Stepper } from './stepper.js';

/** This process's piece of a hierarchy that has its base level only. */
export class BasePortion implements Portion {
  readonly crew: Crew;
  readonly kernels: Kernel[];

  constructor(
    readonly mesh: Mesh,
    readonly pieces: readonly Box[],
    private readonly hierarchy: Hierarchy,
    private readonly stepper: Stepper,
  ) {
    ({ crew: this.crew, kernels: this.kernels } = hierarchy);
  }

  get engine(): Engine {
    return this.hierarchy.engine;
  }

  get current(): Storage {
    return this.hierarchy.levels[0].patches[0].registers[this.stepper.shown];
  }

  writer(work: (tile: Box) => Call[]): (time: number) => void {
    let batches: Batches | undefined;
    return (time) => {
      const {
        engine,
        levels: [level],
        faults,
      } = this.hierarchy;
      const { shown } = this.stepper;
      const isFinite = (batches ??= new Batches(engine)).run(String(level.slots[shown]), () => [
        tiles(this.mesh.block.box, engine.threads).map(work),
      ]);
      faults.check(isFinite, level, shown, time);
      level.fillOwnGhosts(shown);
      faults.raise();
    };
  }
}
