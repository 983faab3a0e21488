/** The blocks of one spacing, and how a stage advances them. */
import { finishStep, NonFiniteError, type Integrator, type Stage } from '@lapse/core';
import {
  span,
  type Call,
  type Engine,
  type Job,
  type Routine,
  type Scalars,
  type Storage,
} from '@lapse/kernels';
import type { Block } from '../blocks/block.js';
import { forEachPoint, sizeOf, tiles, triple, type Box } from '../blocks/box.js';
import { RESULT, STATE, type Scheme } from '../blocks/scheme.js';
import type { StageKernels } from '../blocks/stage-kernels.js';
import type { StagePlanner } from '../uniform/stage-planner.js';
import type { GridState } from '../uniform/state.js';
import { Batches } from './batches.js';
import type { Frame } from './frame.js';
import type { Viewer } from './transfers.js';

export interface LevelPatch {
  readonly block: Block;
  /** The points that are state: the block's box, and the layers that a boundary evolves. */
  readonly evolved: Box;
  readonly registers: Storage[];
}

export const viewerOf =
  ({ block, registers }: LevelPatch, register: number): Viewer =>
  (corner) =>
    block.view(registers[register], corner);

/** A call that reads and writes one register. */
export function inPlace(routine: Routine, patch: LevelPatch, register: number, box: Box): Call {
  const view = viewerOf(patch, register)(box.lower);
  return {
    routine,
    size: sizeOf(box),
    origin: box.lower,
    arrays: { [STATE]: view, [RESULT]: view },
  };
}

export abstract class Level {
  readonly boxes: readonly Box[];
  /** Which of its arrays each register is at present; plans that name a register depend on it. */
  readonly slots: number[];
  protected readonly batches: Batches;

  constructor(
    protected readonly engine: Engine,
    readonly frame: Frame,
    readonly patches: readonly LevelPatch[],
  ) {
    this.boxes = patches.map(({ block }) => block.box);
    this.slots = span(0, patches[0].registers.length - 1);
    this.batches = new Batches(engine);
  }

  /** False if the result is not finite. */
  abstract stage(stage: Stage, at: number, scalars: Scalars): boolean;

  /** Brings up to date the ghosts that no coarser level provides. */
  abstract fillOwnGhosts(register: number): void;

  finishStep(integrator: Integrator): void {
    finishStep(integrator, this.slots);
    for (const { registers } of this.patches) finishStep(integrator, registers);
  }

  /** Names the first value of a register that is not finite, if there is one. */
  requireFinite(scheme: Scheme, register: number, time: number): void {
    const { lattice, level } = this.frame;
    for (const { block, evolved, registers } of this.patches) {
      const { values } = registers[register];
      forEachPoint(evolved, (...index) => {
        const broken = scheme.components.find(
          (_, slot) => !Number.isFinite(values[block.indexOf(slot, ...index)]),
        );
        if (!broken) return;
        const position = triple((a) => scheme.coordinateAt(lattice, a, index[a]));
        throw new NonFiniteError(broken.name, position, time, level);
      });
    }
  }

  /** Frees the plans, and the patches that the level's successor has not taken over. */
  free(kept: readonly LevelPatch[] = []): void {
    this.batches.clear();
    for (const patch of this.patches)
      if (!kept.includes(patch)) patch.registers.forEach((storage) => storage.free());
  }
}

/** The uniform grid beneath the boxes, with its boundaries. */
export class BaseLevel extends Level {
  constructor(
    frame: Frame,
    private readonly state: GridState,
    private readonly planner: StagePlanner,
  ) {
    const { engine, mesh, registers } = state;
    super(engine, frame, [{ block: mesh.block, evolved: mesh.zones.evolvedBox, registers }]);
  }

  stage(stage: Stage, at: number, scalars: Scalars): boolean {
    const { state, planner } = this;
    planner.set(scalars);
    return this.batches.run(`${at} ${this.slots[0]}`, () =>
      state.phases(state.registers[stage.to], (tile) =>
        planner.calls(stage, state.registers, tile),
      ),
    );
  }

  fillOwnGhosts(register: number): void {
    const { state } = this;
    this.batches.run(`ghosts ${this.slots[register]}`, () =>
      state.phases(state.registers[register], () => []),
    );
  }
}

export class FineLevel extends Level {
  constructor(
    engine: Engine,
    frame: Frame,
    patches: readonly LevelPatch[],
    private readonly kernels: StageKernels,
    private readonly routine: Routine,
  ) {
    super(engine, frame, patches);
  }

  stage(stage: Stage, at: number, scalars: Scalars): boolean {
    this.routine.set(scalars);
    return this.batches.run(`${at} ${this.slots[0]}`, () => [
      this.patches.flatMap((patch) => this.jobs(stage, patch)),
    ]);
  }

  /** They are filled together with those from the coarser level. */
  fillOwnGhosts(): void {}

  private jobs(stage: Stage, { block, registers }: LevelPatch): Job[] {
    const bound = Object.entries(this.kernels.registersFor(stage));
    return tiles(block.box, this.engine.threads).map((tile) => {
      const views = bound.map(([name, at]) => [name, block.view(registers[at], tile.lower)]);
      const arrays = Object.fromEntries(views);
      return [{ routine: this.routine, size: sizeOf(tile), origin: tile.lower, arrays }];
    });
  }
}
