/** The levels of an open grid, and their replacement when the boxes change. */
import { registerCount, type Discretisation } from '@lapse/core';
import type { Engine, Kernel, Routine } from '@lapse/kernels';
import { assignmentKernel } from '../blocks/assignment.js';
import type { Box } from '../blocks/box.js';
import { latticeScalars } from '../blocks/scheme.js';
import { StageKernels } from '../blocks/stage-kernels.js';
import { GhostFiller } from '../uniform/ghost-filler.js';
import type { Mesh } from '../uniform/mesh.js';
import { StagePlanner } from '../uniform/stage-planner.js';
import { GridState } from '../uniform/state.js';
import { Coupling } from './coupling.js';
import type { Layout } from './layout.js';
import { BaseLevel, FineLevel, type Level, type LevelPatch } from './level.js';
import { sameBox, sameBoxes, type Region } from './region.js';
import { Transfers } from './transfers.js';

export class Hierarchy {
  readonly kernels: Kernel[];
  readonly stageKernels: StageKernels;
  readonly levels: Level[] = [];
  /** Entry n joins level n to level n + 1. */
  readonly couplings: Coupling[] = [];
  private readonly planner: StagePlanner;
  private readonly ghosts: GhostFiller;
  private readonly transfers: Transfers;
  private readonly bulk: Kernel;
  private readonly limits?: Kernel;
  private readonly routines = new Map<Kernel, Routine[]>();
  private opened?: Engine;

  constructor(
    private readonly mesh: Mesh,
    private readonly choices: Discretisation,
    private readonly layout: Layout,
  ) {
    const { system, integrator } = choices;
    const { scheme } = mesh;
    this.planner = new StagePlanner(mesh, choices);
    this.ghosts = new GhostFiller(mesh);
    this.transfers = new Transfers(scheme, integrator.stages.length + 1);
    const strides = layout.room && layout.blockFor(layout.initial[1][0]).strides;
    this.stageKernels = new StageKernels(scheme, system, integrator, strides);
    const [baseBulk] = this.planner.kernels;
    this.bulk = strides || baseBulk.strides ? this.stageKernels.bulk('refined') : baseBulk;
    if (system.limits.size > 0) this.limits = assignmentKernel(scheme, system.limits).kernel;
    const own = [this.bulk, ...(this.limits ? [this.limits] : []), ...this.transfers.kernels];
    this.kernels = [...new Set([...this.planner.kernels, ...this.ghosts.kernels, ...own])];
  }

  get engine(): Engine {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }

  open(engine: Engine): void {
    this.opened = engine;
    this.planner.open(engine);
    this.transfers.open(engine);
    const state = new GridState(
      engine,
      this.mesh,
      this.ghosts,
      registerCount(this.choices.integrator),
    );
    this.levels.push(new BaseLevel(this.layout.frames[0], state, this.planner));
  }

  /** A kernel on the lattice of a level. */
  routine(kernel: Kernel, level: number, time?: number): Routine {
    const known = this.routines.get(kernel) ?? [];
    this.routines.set(kernel, known);
    known[level] ??= this.engine.routine(kernel, latticeScalars(this.layout.frames[level].lattice));
    if (time !== undefined) known[level].set({ t: time });
    return known[level];
  }

  /** Corrects a level from the next finer one, if there is one. */
  restrict(level: number, time: number): void {
    this.couplings[level]?.restrict(this.limiter(level, time));
  }

  /** Fills the ghosts of all levels finer than one, which must be at the same time. */
  fillGhostsAbove(level: number, register: number): void {
    for (const coupling of this.couplings.slice(level)) coupling.fillGhosts(register);
  }

  /** The cells of a level that lie beneath the next. */
  covered(level: number): Box[] {
    const finer = this.levels[level + 1];
    return finer?.boxes.map((box) => finer.frame.coarsen(box)) ?? [];
  }

  /** Gives new boxes to the levels finer than `fixed`, and fills them; false if nothing changes. */
  rebuild(fixed: number, regions: readonly Region[], time: number): boolean {
    const { levels, couplings } = this;
    let changed = levels.length > fixed + 1 + regions.length;
    for (const level of levels.splice(fixed + 1 + regions.length)) level.free();
    for (const coupling of couplings.splice(fixed + regions.length)) coupling.free();
    regions.forEach((boxes, at) => {
      const number = fixed + 1 + at;
      const [coarse, former] = [levels[number - 1], levels.at(number)];
      const stays = former && sameBoxes(former.boxes, boxes);
      if (stays && couplings[number - 1].coarse === coarse) return;
      const fine = (levels[number] = stays ? former : this.levelOf(number, boxes, former));
      const states = this.choices.integrator.stages.length + 1;
      couplings[number - 1]?.free();
      couplings[number - 1] = new Coupling(this.engine, this.transfers, coarse, fine, states);
      if (stays) return;
      couplings[number - 1].populate(former, this.limiter(number, time));
      former?.free(fine.patches);
      changed = true;
    });
    return changed;
  }

  private limiter(level: number, time: number): Routine | undefined {
    return this.limits && this.routine(this.limits, level, time);
  }

  private levelOf(number: number, boxes: Region, former?: Level): Level {
    const { engine, layout } = this;
    const patchOf = (box: Box): LevelPatch => {
      const block = layout.blockFor(box);
      const length = registerCount(this.choices.integrator);
      return {
        block,
        evolved: box,
        registers: Array.from({ length }, () => engine.allocate(block.length)),
      };
    };
    const patches = boxes.map(
      (box) => former?.patches.find(({ block }) => sameBox(block.box, box)) ?? patchOf(box),
    );
    return new FineLevel(
      engine,
      layout.frames[number],
      patches,
      this.stageKernels,
      this.routine(this.bulk, number),
    );
  }
}
