import { NonFiniteError } from '@lapse/core';
import {
  runOnce,
  type Call,
  type Engine,
  type Job,
  type Routine,
  type Storage,
} from '@lapse/kernels';
import { forEachPoint, sizeOf, slabs, tiles, type Box } from '../blocks/box.js';
import { RESULT, STATE } from '../blocks/scheme.js';
import type { GhostFiller } from './ghost-filler.js';
import type { Mesh } from './mesh.js';

/** The memory of an open uniform grid. */
export class GridState {
  readonly registers: Storage[];
  /** The register that probes and hooks see; 0 between steps. */
  shown = 0;

  constructor(
    readonly engine: Engine,
    readonly mesh: Mesh,
    public ghosts: GhostFiller,
    count: number,
  ) {
    this.registers = Array.from({ length: count }, () => engine.allocate(mesh.block.length));
  }

  get current(): Storage {
    return this.registers[this.shown];
  }

  /** Batches that run `work` on each tile, and then bring the ghost zones of `target` up to date. */
  phases(target: Storage, work: (tile: Box) => Call[]): Job[][] {
    const { engine, ghosts } = this;
    const jobs = tiles(this.mesh.zones.evolvedBox, engine.threads).map((tile) =>
      slabs(tile).flatMap((slab) => [...work(slab), ...ghosts.pushImages(engine, target, slab)]),
    );
    return [jobs, ...ghosts.extrapolate(engine, target)];
  }

  /** To be called after the current state's interior has been changed. */
  fillGhosts(): void {
    for (const jobs of this.phases(this.current, () => [])) runOnce(this.engine, jobs);
  }

  /** A call that reads and writes the current state. */
  inPlace(routine: Routine, box: Box): Call {
    const view = this.mesh.block.view(this.current, box.lower);
    return {
      routine,
      size: sizeOf(box),
      origin: box.lower,
      arrays: { [STATE]: view, [RESULT]: view },
    };
  }

  /** Names the first value of the current state that is not finite, if there is one. */
  requireFinite(time: number): void {
    const { block, scheme, zones } = this.mesh;
    const { values } = this.current;
    forEachPoint(zones.evolvedBox, (i, j, k) => {
      const slot = scheme.components.findIndex(
        (_, at) => !Number.isFinite(values[block.indexOf(at, i, j, k)]),
      );
      if (slot >= 0)
        throw new NonFiniteError(
          scheme.components[slot].name,
          this.mesh.positionOf([i, j, k]),
          time,
        );
    });
  }
}
