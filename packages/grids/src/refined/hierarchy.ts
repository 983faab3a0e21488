/** The levels of an open grid, and their replacement when the boxes change. */
import { registerCount, type Discretisation } from '@lapse/core';
import type { Engine, Kernel, Routine } from '@lapse/kernels';
import { assignmentKernel } from '../blocks/assignment.js';
import { Balance } from '../blocks/balance.js';
import type { Box } from '../blocks/box.js';
import { latticeScalars } from '../blocks/scheme.js';
import { StageKernels } from '../blocks/stage-kernels.js';
import type { Crew } from '../split/crew.js';
import { Faults } from '../split/faults.js';
import { GhostFiller } from '../uniform/ghost-filler.js';
import type { Mesh } from '../uniform/mesh.js';
import { StagePlanner } from '../uniform/stage-planner.js';
import { BaseLevel } from './base-level.js';
import { Copier } from './copier.js';
import { Coupling, inOrder, type LevelTransfers } from './coupling.js';
import { FineLevel } from './fine-level.js';
import { FluxCorrection } from './flux-correction.js';
import type { Layout } from './layout.js';
import type { Level, LevelPatch, Piece, Site } from './level.js';
import { recycling } from './recycling.js';
import { sameBox, sameBoxes, type Region } from './region.js';
import { conservativeMethods, polynomialMethods } from './resampling.js';
import { Transfers } from './transfers.js';

export class Hierarchy {
  readonly kernels: Kernel[];
  readonly stageKernels: StageKernels;
  readonly levels: Level[] = [];
  /** Entry n joins level n to level n + 1. */
  readonly couplings: Coupling[] = [];
  readonly faults: Faults;
  /** One for each coupling, if there are balance laws. */
  private readonly corrections: FluxCorrection[] = [];
  private readonly conserved: readonly number[];
  private readonly gains: readonly Kernel[];
  private readonly copier: Copier;
  private readonly planner: StagePlanner;
  private readonly ghosts: GhostFiller;
  private readonly transfers: LevelTransfers;
  private readonly bulk: Kernel;
  private readonly limits?: Kernel;
  private readonly routines = new Map<Kernel, Routine[]>();
  private opened?: Site;

  constructor(
    private readonly mesh: Mesh,
    private readonly choices: Discretisation,
    private readonly layout: Layout,
    readonly crew: Crew,
  ) {
    const { system, integrator } = choices;
    const { scheme } = mesh;
    this.planner = new StagePlanner(mesh, choices);
    this.ghosts = new GhostFiller(mesh);
    this.faults = new Faults(scheme, crew);
    this.copier = new Copier(scheme);
    const strides = layout.strides;
    this.stageKernels = new StageKernels(scheme, system, integrator, strides);
    const [baseBulk] = this.planner.kernels;
    const isRefined = layout.frames.length > 1;
    const differs = isRefined && (strides || baseBulk.strides);
    this.bulk = differs ? this.stageKernels.bulk('refined') : baseBulk;
    if (isRefined && system.limits.size > 0)
      this.limits = assignmentKernel(scheme, system.limits).kernel;
    const balance = new Balance(scheme, system.balanceLaws);
    this.conserved = isRefined ? balance.slots : [];
    this.gains = this.conserved.length > 0 ? scheme.axes.map((a) => balance.gainKernel(a)) : [];
    const states = integrator.stages.length + 1;
    const ofLaws = this.conserved.length > 0 ? new Copier(scheme, this.conserved) : undefined;
    this.transfers = {
      polynomial: new Transfers(
        scheme,
        this.copier,
        polynomialMethods(scheme.options.order),
        states,
      ),
      conservative: ofLaws && new Transfers(scheme, ofLaws, conservativeMethods(), states),
    };
    const finer = [
      this.bulk,
      ...(this.limits ? [this.limits] : []),
      ...this.gains,
      ...inOrder(this.transfers).flatMap(({ kernels }) => kernels),
    ];
    const base = [...this.planner.kernels, ...this.ghosts.kernels, ...this.copier.kernels];
    this.kernels = [...new Set([...base, ...(isRefined ? finer : [])])];
  }

  get site(): Site {
    if (!this.opened) throw new Error('the domain is not open yet');
    return this.opened;
  }

  get engine(): Engine {
    return this.site.engine;
  }

  open(engine: Engine): void {
    const { mesh, crew, copier, planner, ghosts, layout } = this;
    this.opened = {
      engine: recycling(engine),
      crew,
      copier,
      scheme: mesh.scheme,
      integrator: this.choices.integrator,
    };
    for (const part of [planner, ...inOrder(this.transfers)]) part.open(engine);
    const [shares, frame] = [layout.sharesOf(0, [mesh.whole]), layout.frames[0]];
    this.levels.push(new BaseLevel(this.opened, { mesh, shares, frame, planner, ghosts }));
  }

  /** A kernel on the lattice of a level. */
  routine(kernel: Kernel, level: number, time?: number): Routine {
    const known = this.routines.get(kernel) ?? [];
    this.routines.set(kernel, known);
    known[level] ??= this.engine.routine(kernel, latticeScalars(this.layout.frames[level].lattice));
    if (time !== undefined) known[level].set({ t: time });
    return known[level];
  }

  /** Notes what flows through the edges of a level and of the next, in a stage of some `duration`. */
  tally(level: Level, register: number, time: number, duration: number): void {
    const number = level.frame.level;
    for (const correction of this.corrections.slice(Math.max(0, number - 1), number + 1)) {
      const routines = this.gains.map((kernel) => this.routine(kernel, number, time));
      correction.tally(level, register, routines, duration);
    }
  }

  /** Corrects a level from the next finer one, if there is one. */
  restrict(level: number, time: number): void {
    const limiter = this.limiter(level, time);
    this.corrections[level]?.apply(limiter);
    this.couplings[level]?.restrict(limiter);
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
    const { levels, couplings, corrections, conserved } = this;
    let changed = levels.length > fixed + 1 + regions.length;
    for (const level of levels.splice(fixed + 1 + regions.length)) level.free();
    for (const links of [couplings, corrections])
      for (const link of links.splice(fixed + regions.length)) link.free();
    regions.forEach((boxes, at) => {
      const number = fixed + 1 + at;
      const [coarse, former] = [levels[number - 1], levels.at(number)];
      const stays = former && sameBoxes(former.boxes, boxes);
      if (stays && couplings[number - 1].coarse === coarse) return;
      couplings[number - 1]?.free();
      corrections[number - 1]?.free();
      const fine = (levels[number] = stays ? former : this.levelOf(number, boxes, former));
      const states = this.choices.integrator.stages.length + 1;
      couplings[number - 1] = new Coupling(this.site, this.transfers, coarse, fine, states);
      if (conserved.length > 0)
        corrections[number - 1] = new FluxCorrection(this.site, this.mesh, conserved, coarse, fine);
      if (stays) return;
      couplings[number - 1].populate(former, this.limiter(number, time));
      former?.free(fine.patches);
      changed = true;
    });
    return changed;
  }

  limiter(level: number, time: number): Routine | undefined {
    return this.limits && this.routine(this.limits, level, time);
  }

  /** The boxes are shared out anew. A piece that a process had before keeps its memory. */
  private levelOf(number: number, boxes: Region, former?: Level): Level {
    const { site, layout, crew } = this;
    const length = registerCount(site.integrator);
    const patchOf = (piece: Piece): LevelPatch => {
      const kept = former?.patches.find(({ box }) => sameBox(box, piece.box));
      const block = kept?.block ?? layout.blockFor(piece.box);
      const registers =
        kept?.registers ?? Array.from({ length }, () => site.engine.allocate(block.length));
      return { ...piece, block, registers };
    };
    const frame = layout.frames[number];
    const pieces = layout
      .sharesOf(number, boxes)
      .map((share) => ({ ...share, evolved: share.box }));
    const own = pieces.filter(({ rank }) => rank === crew.rank);
    // Of the patches that go, only the state is still needed.
    for (const { box, registers } of former?.patches ?? [])
      if (!own.some((piece) => sameBox(piece.box, box)))
        registers.slice(1).forEach((storage) => storage.free());
    const patches = own.map(patchOf);
    return new FineLevel(
      site,
      { frame, boxes, evolved: boxes, pieces, patches, images: frame.images },
      this.stageKernels,
      this.routine(this.bulk, number),
    );
  }
}
